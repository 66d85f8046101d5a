package io.sigsift.cli.terminal;

import java.lang.reflect.Proxy;

/**
 * SIGHUP, for which Java has only an unsupported API; reflection keeps the compiler from warning of
 * it.
 */
public final class Hangup {
  private Hangup() {}

  /** Says whether the signal can be handled here. */
  public static boolean handle(Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object proxy =
          Proxy.newProxyInstance(
              Hangup.class.getClassLoader(),
              new Class<?>[] {handler},
              (self, method, arguments) -> {
                if (!method.getName().equals("handle")) {
                  return method.invoke(action, arguments);
                }
                action.run();
                return null;
              });
      Object earlier =
          signal
              .getMethod("handle", signal, handler)
              .invoke(null, signal.getConstructor(String.class).newInstance("HUP"), proxy);
      return !handler.getField("SIG_IGN").get(null).equals(earlier);
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }
}
