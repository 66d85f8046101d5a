/** The question that an engine answers, and the list of algorithms that it may be about. */
@NullMarked
package io.sigsift.crypto.check;

import org.jspecify.annotations.NullMarked;
