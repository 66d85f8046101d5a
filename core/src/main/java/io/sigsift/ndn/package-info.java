/** Named Data Networking: TLV, names, NDNLPv2, certificates, and the rules of its signatures. */
@NullMarked
package io.sigsift.ndn;

import org.jspecify.annotations.NullMarked;
