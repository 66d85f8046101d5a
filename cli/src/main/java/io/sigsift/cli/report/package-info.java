/** The files that a run can also write: the HTML report and the annotated capture. */
@NullMarked
package io.sigsift.cli.report;

import org.jspecify.annotations.NullMarked;
