package io.sigsift.message;

/** Something that a judge found on its way to a verdict, kept for whoever asks why. */
public interface Step {}
