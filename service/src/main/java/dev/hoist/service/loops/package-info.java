/** Starts and stops Vert.x, for the server, the database's client and the cluster's bus alike. */
package dev.hoist.service.loops;
