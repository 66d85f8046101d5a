/**
 * From payloads to messages: datagrams, TCP, WebSocket, and the cutting of a stream into packets.
 * It knows packets only through {@link io.sigsift.message.Protocol}.
 */
@NullMarked
package io.sigsift.transport;

import org.jspecify.annotations.NullMarked;
