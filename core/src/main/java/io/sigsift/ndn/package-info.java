/** NDN: its registration, its judge, and how its certificates form chains. */
@NullMarked
package io.sigsift.ndn;

import org.jspecify.annotations.NullMarked;
