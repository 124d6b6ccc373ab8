/** What the server counts and times, for Prometheus. */
package dev.hoist.service.metrics;
