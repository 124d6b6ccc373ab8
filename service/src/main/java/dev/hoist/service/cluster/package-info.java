/**
 * Many nodes as one server. Hazelcast says which node owns a session, and the Vert.x event bus carries requests there.
 * Nothing here is needed for safety, which rests on the store's conditional writes.
 */
package dev.hoist.service.cluster;
