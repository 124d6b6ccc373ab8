/** The WebSocket load generator, and the echo server that the service is compared with. */
package dev.hoist.load.socket;
