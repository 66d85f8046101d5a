package io.sigsift.option;

import org.jspecify.annotations.Nullable;

/** An option's value that may name a file. Its text has that file's absolute path. */
public interface Filed {
  @Nullable Material file();
}
