/** Where models and sessions outlive the process. */
package dev.hoist.service.store;
