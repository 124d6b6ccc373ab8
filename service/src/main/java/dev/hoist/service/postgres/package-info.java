/** The store that the nodes of a cluster share. */
package dev.hoist.service.postgres;
