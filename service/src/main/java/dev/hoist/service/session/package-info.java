/**
 * Sessions, whatever carries their requests. It uses no Vert.x: a session has no thread of its own, and cheap ticks run
 * on the thread that hands them in.
 */
package dev.hoist.service.session;
