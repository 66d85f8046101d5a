package io.sigsift.ndn.policy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the block of rules to use in a file that may be a whole NFD or NLSR configuration. */
final class RuleBlocks {
  /** Where NLSR and NFD keep validators. Of several, the first that a file has is the default. */
  private static final List<String> USUAL =
      List.of(
          "security.validator",
          "rib.localhop_security",
          "rib.localhost_security",
          "security.prefix-update-validator",
          "rib.prefix_announcement_validation");

  /** A block that holds rules or anchors, or stands where one should; the file's path is empty. */
  private record Block(String path, InfoNode node) {
    boolean hasRules() {
      return !node.all("rule").isEmpty();
    }

    int rank() {
      return path.isEmpty() ? -1 : USUAL.contains(path) ? USUAL.indexOf(path) : USUAL.size();
    }
  }

  private RuleBlocks() {}

  /** {@code wanted} is a block's own name, or its path with dots. */
  static InfoNode select(InfoNode file, @Nullable String wanted, Consumer<String> warnings)
      throws IOException {
    List<Block> blocks = new ArrayList<>();
    gather(file, "", blocks);
    blocks.sort(Comparator.comparingInt(Block::rank));
    if (wanted != null) {
      String name = wanted.toLowerCase(Locale.ROOT);
      List<Block> named =
          blocks.stream()
              .filter(block -> block.node().key().equals(name) || block.path().equals(name))
              .toList();
      if (named.isEmpty()) {
        throw new PolicyFile.NoSuchSection(
            "there is no validator section '" + wanted + "'; it has " + names(blocks));
      }
      return first(named).node();
    }
    List<Block> ruled = blocks.stream().filter(Block::hasRules).toList();
    if (blocks.isEmpty()) {
      return file;
    }
    Block chosen = ruled.size() == 1 ? ruled.get(0) : first(blocks);
    blocks.remove(chosen);
    if (!blocks.isEmpty()) {
      warnings.accept(
          "using the section '"
              + chosen.node().key()
              + "', not "
              + names(blocks)
              + "; --policy-section picks another");
    }
    return chosen.node();
  }

  /** The block of the best rank, which must be the only one. */
  private static Block first(List<Block> blocks) throws Refusal {
    Block first = blocks.get(0);
    if (blocks.size() > 1 && blocks.get(1).rank() == first.rank()) {
      Block second = blocks.get(1);
      throw second
          .node()
          .refuse(
              second.path().equals(first.path())
                  ? "'" + second.node().key() + "' is given twice"
                  : "both '"
                      + first.path()
                      + "' and '"
                      + second.path()
                      + "' are validators; --policy-section picks one");
    }
    return first;
  }

  private static void gather(InfoNode node, String path, List<Block> blocks) {
    if (USUAL.contains(path)
        || !node.all("rule").isEmpty()
        || !node.all("trust-anchor").isEmpty()) {
      blocks.add(new Block(path, node));
    }
    for (InfoNode child : node.children()) {
      gather(child, path.isEmpty() ? child.key() : path + "." + child.key(), blocks);
    }
  }

  private static List<String> names(List<Block> blocks) {
    return blocks.stream().map(block -> block.node().key()).toList();
  }
}
