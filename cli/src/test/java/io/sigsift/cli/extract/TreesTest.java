package io.sigsift.cli.extract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class TreesTest {
  private final Trees trees = new Trees();

  private void doubling(int levels, int leafBytes) {
    trees.addData("0", new Pieces.Piece(0, leafBytes, 0, 0), true);
    for (int level = 1; level <= levels; level++) {
      trees.addManifest(
          "" + level, Collections.nCopies(2, "" + (level - 1)), level == levels ? "file" : null);
    }
    assertThat(trees.files()).containsOnlyKeys("" + levels);
  }

  @Test
  void aFewManifestsCannotFillTheDisk() {
    doubling(100_000, 1);

    assertThat(trees.claim("100000")).contains("far larger than the input");
  }

  @Test
  void emptyObjectsCostNothingHoweverOftenTheyAreListed() throws IOException {
    doubling(100, 0);
    List<Pieces.Piece> pieces = new ArrayList<>();

    assertThat(trees.claim("100")).isNull();
    trees.join("100", pieces::add);
    assertThat(pieces).isEmpty();
  }

  @Test
  void aRootIsAFileWhoeverElseListsItAndDataWithoutOneIsCounted() {
    doubling(1, 1);
    trees.addManifest("other", List.of("1"), "theirs");
    trees.addData("stray", new Pieces.Piece(0, 1, 0, 0), true);

    assertThat(trees.files()).containsOnlyKeys("1", "other");
    assertThat(trees.strays()).isOne();
  }

  @Test
  void pointersThatCannotBeFollowedLeaveNoFileWithHoles() {
    trees.addManifest("root", List.of(""), "file");

    assertThat(trees.files()).containsOnlyKeys("root");
    assertThat(trees.claim("root")).contains("cannot be followed");
  }
}
