/**
 * Site rules that are safe to suggest. A rule is offered only for the names of a well-known
 * protocol, and only if it would admit nothing else that the run has seen.
 */
@NullMarked
package io.sigsift.cli.advice;

import org.jspecify.annotations.NullMarked;
