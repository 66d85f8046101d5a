/**
 * CCNx 1.0 (RFC 8569 and RFC 8609): its keys, signatures and verdicts. Start at {@link
 * io.sigsift.ccnx1.Ccnx1Judge}.
 */
@NullMarked
package io.sigsift.ccnx1;

import org.jspecify.annotations.NullMarked;
