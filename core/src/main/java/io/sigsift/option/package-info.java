/**
 * How an option is declared, read from text and held. The declarations themselves stand beside the
 * rules that read them.
 */
@NullMarked
package io.sigsift.option;

import org.jspecify.annotations.NullMarked;
