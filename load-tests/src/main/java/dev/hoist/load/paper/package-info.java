/** Table 1 of the paper: the particles that each method needs to reach a target loss, and the time that it takes. */
package dev.hoist.load.paper;
