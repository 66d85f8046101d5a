/** What a format must provide. Start at {@link io.sigsift.format.Format}. */
@NullMarked
package io.sigsift.format;

import org.jspecify.annotations.NullMarked;
