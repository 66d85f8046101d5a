/**
 * What the stages hand each other. The reader fills a {@link io.sigsift.message.Message}, and a
 * worker fills its {@link io.sigsift.message.Judgement}.
 */
@NullMarked
package io.sigsift.message;

import org.jspecify.annotations.NullMarked;
