package io.sigsift.cli.advice;

/**
 * Protocols whose healthy packets fail under the default rules, known by the names that ndn-tools,
 * NFD, NLSR, ndnd and ndn-svs give them. Each says which prefixes it owns, and which packets under
 * one are really its own.
 */
public enum KnownCase {
  /** {@code PREFIX/ping/[CLIENT/]NUMBER}. */
  PING("ping replies", "", "these replies") {
    @Override
    boolean owns(Suspect packet, int end) {
      return packet.is(end - 1, "ping");
    }

    @Override
    boolean fits(Suspect packet, int end) {
      int last = packet.size() - 1;
      return packet.isData()
          && packet.isKeyless()
          && (last == end || last == end + 1)
          && packet.isNumber(last);
    }
  },

  /**
   * {@code /localhost/nfd/MODULE/VERB}. From a neighbour, NFD takes only signed commands on routes.
   */
  MANAGEMENT(
      "forwarder management",
      "users sign with their own keys",
      "these commands and their replies") {
    @Override
    boolean owns(Suspect packet, int end) {
      return end == 4
          && ((packet.is(0, "localhost") && packet.is(1, "nfd", "nlsr"))
              || (packet.is(0, "localhop") && packet.is(1, "nfd")));
    }

    @Override
    boolean fits(Suspect packet, int end) {
      return packet.is(0, "localhost")
          ? packet.is(
              2,
              "rib",
              "fib",
              "faces",
              "cs",
              "status",
              "strategy-choice",
              "prefix-update",
              "lsdb",
              "routing-table")
          : packet.is(2, "rib")
              && packet.is(3, "register", "unregister", "announce", "list")
              && (packet.isData() || !packet.isKeyless());
    }
  },

  /** {@code /localhop/NETWORK/nlsr/LSA/SITE/ROUTER/TYPE/...}. */
  NLSR_LSA(
      "NLSR's link-state advertisements",
      "a router signs names under /localhop",
      "this router's routes") {
    @Override
    boolean owns(Suspect packet, int end) {
      return packet.is(0, "localhop")
          && mayOwn(packet, end)
          && packet.is(end, "NAME", "ADJACENCY", "COORDINATE");
    }

    /** Whatever else is named under the router would be admitted too. */
    @Override
    boolean mayOwn(Suspect packet, int end) {
      int marker = packet.find("nlsr", "LSA");
      return marker > 0 && end > marker + 2;
    }

    @Override
    boolean fits(Suspect packet, int end) {
      int marker = packet.find("nlsr", "LSA");
      String router = packet.path(1, marker) + packet.path(marker + 2, end);
      return packet.isData()
          && (packet.isKeyless()
              || packet.isSignedUnder(router + "/nlsr/KEY")
              || packet.isSignedUnder(router + "/KEY"));
    }
  },

  /** {@code /localhop/NETWORK/nlsr/sync/VERSION/...}. */
  NLSR_SYNC(
      "NLSR's synchronisation",
      "any router signs, with its default key",
      "news of changed routes") {
    @Override
    boolean owns(Suspect packet, int end) {
      return packet.is(0, "localhop") && packet.is(end - 2, "nlsr") && packet.is(end - 1, "sync");
    }

    @Override
    boolean fits(Suspect packet, int end) {
      return packet.isData() && (packet.startsWith(end, "v=") || packet.startsWith(end, "%FD"));
    }
  },

  /** {@code ROUTER/nlsr/INFO/NEIGHBOUR/VERSION}, and the router's status. */
  NLSR_HELLO("NLSR's hello and status replies", "", "this router's replies") {
    @Override
    boolean owns(Suspect packet, int end) {
      return end > 2
          && packet.is(end - 2, "nlsr")
          && packet.is(end - 1, "INFO", "lsdb", "routing-table");
    }

    @Override
    boolean fits(Suspect packet, int end) {
      return packet.isData() && packet.isKeyless();
    }
  },

  /** {@code SITE/%C1.Router/ROUTER/KEY/...}, signed by {@code SITE/%C1.Operator/...}. */
  NLSR_ROUTER(
      "NLSR's router certificates",
      "an operator of the site is the issuer (NLSR's own configuration would be a stricter policy)",
      "a certificate for this router, and with it every packet in the router's name") {
    @Override
    boolean owns(Suspect packet, int end) {
      return packet.is(end - 1, "KEY")
          && packet.find("%C1.Router") > 0
          && packet.find("%C1.Router") < end - 2;
    }

    @Override
    boolean fits(Suspect packet, int end) {
      return packet.isData()
          && packet.size() == end + 3
          && packet.isSignedUnder(packet.path(0, packet.find("%C1.Router")) + "/%C1.Operator");
    }
  },

  /** {@code /localhop/ROUTER/32=DV/32=ADV/...}. */
  NDND_ADVERTISEMENT(
      "ndnd's route advertisements",
      "a router signs names under /localhop",
      "this router's routes") {
    @Override
    boolean owns(Suspect packet, int end) {
      return end > 3
          && packet.is(0, "localhop")
          && packet.is(end - 2, "32=DV")
          && packet.is(end - 1, "32=ADV");
    }

    @Override
    boolean fits(Suspect packet, int end) {
      return packet.isData() && packet.isByRouter(packet.path(1, end - 2));
    }
  },

  /** {@code NETWORK/32=DV/32=PFS/ROUTER/t=BOOT/...}. */
  NDND_PREFIXES(
      "ndnd's prefix tables", "a router signs names under the network", "this router's prefixes") {
    @Override
    boolean owns(Suspect packet, int end) {
      return mayOwn(packet, end) && packet.startsWith(end, "t=");
    }

    @Override
    boolean mayOwn(Suspect packet, int end) {
      int marker = packet.find("32=DV", "32=PFS");
      return marker > 0 && end > marker + 2;
    }

    @Override
    boolean fits(Suspect packet, int end) {
      return packet.isData()
          && packet.isByRouter(packet.path(packet.find("32=DV", "32=PFS") + 2, end));
    }
  },

  /**
   * {@code GROUP/v=2} as a signed Interest; or as Data inside a plain one, {@code GROUP/v=3} or
   * ndnd's {@code GROUP/MEMBER/32=svs/VERSION}.
   */
  STATE_VECTOR(
      "State Vector Sync", "each member signs under the group's name", "the group's state") {
    @Override
    boolean owns(Suspect packet, int end) {
      return end > 1 && packet.is(end - 1, "v=2", "v=3", "32=svs");
    }

    @Override
    boolean fits(Suspect packet, int end) {
      boolean named;
      if (packet.is(end - 1, "32=svs")) {
        // Those of ndnd's routing have a rule for their router.
        named =
            packet.size() == end + 1
                && packet.isInItsGroupsInterest()
                && packet.find("32=DV", "32=PFS") < 0;
      } else {
        named =
            packet.isData()
                ? packet.size() == end && packet.isInInterest(packet.path(0, end))
                : packet.size() == end + 1 && packet.startsWith(end, "params-sha256=");
      }
      return named && packet.holdsStateVector();
    }
  };

  final String title;

  /** Why its signatures fail the default policy. */
  final String signing;

  final String stake;

  KnownCase(String title, String signing, String stake) {
    this.title = title;
    this.signing = signing;
    this.stake = stake;
  }

  /** Whether this many of a name's components are a prefix that a rule for this case would give. */
  abstract boolean owns(Suspect packet, int end);

  /** The same where the prefix shows only in what follows it, which another packet may lack. */
  boolean mayOwn(Suspect packet, int end) {
    return owns(packet, end);
  }

  /** Whether a packet under such a prefix is what the protocol sends. */
  abstract boolean fits(Suspect packet, int end);
}
