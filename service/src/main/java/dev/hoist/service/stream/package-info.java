/** WebSockets: ticks in and replies out with back-pressure, watchers, and the life of a socket. */
package dev.hoist.service.stream;
