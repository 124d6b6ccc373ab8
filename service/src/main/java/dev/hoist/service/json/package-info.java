/** Strict JSON, to and from plain Java values. */
package dev.hoist.service.json;
