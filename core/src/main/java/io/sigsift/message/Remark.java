package io.sigsift.message;

/**
 * A step that a format words itself.
 *
 * @param label what it is about
 * @param text what became of that
 * @param holds whether it counts for the packet
 */
public record Remark(String label, String text, boolean holds) implements Step {}
