/** The account of what was read: the fate of every byte and frame, and what went unchecked. */
@NullMarked
package io.sigsift.ledger;

import org.jspecify.annotations.NullMarked;
