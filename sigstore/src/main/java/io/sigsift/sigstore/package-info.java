/**
 * The checks on a Sigstore bundle's evidence. {@link io.sigsift.sigstore.Examination} has them in
 * order.
 */
@NullMarked
package io.sigsift.sigstore;

import org.jspecify.annotations.NullMarked;
