/** The errors that a client can meet: their codes, and the exception that carries one to its answer. */
package dev.hoist.service.errors;
