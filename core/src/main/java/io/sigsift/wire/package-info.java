/**
 * NDN's TLV, names and NDNLPv2, and the one reassembler. The guard and the generator use it too,
 * but it promises nothing.
 */
@NullMarked
package io.sigsift.wire;

import org.jspecify.annotations.NullMarked;
