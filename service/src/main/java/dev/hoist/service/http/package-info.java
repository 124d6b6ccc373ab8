/** The HTTP server: who may call it, its routes, and its start and stop. */
package dev.hoist.service.http;
