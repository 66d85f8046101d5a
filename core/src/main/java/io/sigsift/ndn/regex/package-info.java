/** NDN regular expressions, which match and capture as those of ndn-cxx do. */
@NullMarked
package io.sigsift.ndn.regex;

import org.jspecify.annotations.NullMarked;
