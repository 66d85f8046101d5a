/** Policy files: ndn-cxx validator configurations and compiled LightVerSec schemas. */
@NullMarked
package io.sigsift.policy;

import org.jspecify.annotations.NullMarked;
