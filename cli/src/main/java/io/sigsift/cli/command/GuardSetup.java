package io.sigsift.cli.command;

import io.sigsift.ConfigFile;
import io.sigsift.Option;
import io.sigsift.Verifier;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.offload.guard.Guard;
import io.sigsift.offload.guard.LinkPlan;
import io.sigsift.offload.service.Service;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads the guard's links out of a call. Each table {@code [link.NAME]} is one, and so are the
 * addresses outside any table. A table adds to the lists of the rest of the file and overrides its
 * single values, and the command line does the same to both.
 */
final class GuardSetup {
  /** The library's options that all links share. */
  private static final Set<String> OF_THE_PROCESS =
      Set.of("threads", "engine", "no-cache", "cache-size", "at", "since", "until");

  private final Terminal terminal;
  private final ServiceOptions options;
  private final Set<String> ofLinks = LinkOptions.names();
  private final Set<String> ofLibrary =
      Option.all().stream().map(Option::name).collect(Collectors.toSet());

  GuardSetup(Terminal terminal, ServiceOptions options) {
    this.terminal = terminal;
    this.options = options;
  }

  Guard.Setup read(ConfigFiles files) throws IOException {
    Map<String, List<ConfigFile>> tables = files.links();
    List<LinkPlan> plans = new ArrayList<>();
    LinkOptions outside = LinkOptions.of(files.commandOptions(), files.args);
    if (outside.upstream != null || tables.isEmpty()) {
      plans.add(outside.plan(Service.LIVE, outside));
    } else if (outside.hasAddress()) {
      terminal.warning("the addresses outside [link.NAME] have no upstream, and are passed over");
    }
    tables.forEach((name, own) -> plans.add(planOf(name, own, files)));

    Verifier shared = options.load(terminal, files, List.of());
    Map<String, Verifier> verifiers = new LinkedHashMap<>();
    Map<Object, Verifier> byOptions = new HashMap<>(Map.of(shared.rules().options(), shared));
    for (LinkPlan plan : plans) {
      List<ConfigFile> own = tables.getOrDefault(plan.name(), List.of());
      Verifier verifier =
          own.stream().anyMatch(table -> !Collections.disjoint(table.keys().keySet(), ofLibrary))
              ? options.load(terminal, files, own)
              : shared;
      verifiers.put(
          plan.name(), byOptions.computeIfAbsent(verifier.rules().options(), first -> verifier));
    }
    return new Guard.Setup(shared, plans, verifiers);
  }

  private LinkPlan planOf(String name, List<ConfigFile> tables, ConfigFiles files) {
    List<ConfigFile.Entry> own = new ArrayList<>();
    for (ConfigFile table : tables) {
      table.keys().forEach(this::requireOfALink);
      own.addAll(table.commandOptions());
    }
    LinkOptions addresses = LinkOptions.of(own, List.of());
    LinkOptions rules =
        LinkOptions.of(
            Stream.concat(files.commandOptions().stream(), own.stream()).toList(), files.args);
    if (name.equals(Service.LIVE)) {
      throw new IllegalArgumentException(
          "'" + name + "' is the name of the link outside any table; choose another");
    }
    try {
      return rules.plan(name, addresses);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("link " + name + ": " + e.getMessage(), e);
    }
  }

  private void requireOfALink(String key, String place) {
    if (OF_THE_PROCESS.contains(key) || !(ofLinks.contains(key) || ofLibrary.contains(key))) {
      throw new IllegalArgumentException(
          place + ": '" + key + "' is no option of one link; put it above the first [heading]");
    }
  }
}
