/** JSON and CSV, in and out: ticks, posteriors, errors and the files that hold them. */
package dev.hoist.service.ticks;
