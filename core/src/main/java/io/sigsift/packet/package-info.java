/**
 * What the stages hand to each other: a packet with its origin and verdict, and the interfaces that
 * a format implements to be read and judged.
 */
@NullMarked
package io.sigsift.packet;

import org.jspecify.annotations.NullMarked;
