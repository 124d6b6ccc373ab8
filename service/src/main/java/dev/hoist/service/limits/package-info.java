/** The limits that a server enforces, and the memory that its connections may hold. */
package dev.hoist.service.limits;
