/** JSON within sigsift's limits on size and nesting, and the base64 that lies in it. */
@NullMarked
package io.sigsift.json;

import org.jspecify.annotations.NullMarked;
