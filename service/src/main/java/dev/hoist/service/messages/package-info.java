/** What clients and the server send each other: ticks, posteriors, errors and descriptions. */
package dev.hoist.service.messages;
