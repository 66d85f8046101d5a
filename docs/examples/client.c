/* A client for `sigsift serve`: client SOCKET FILE..., where each file holds one packet. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

static const char *const VERDICTS[] = {"valid",       "digest",  "unsigned", "incomplete", "malformed",
                                       "unsupported", "invalid", "no-key",   "untrusted",  "replayed"};

static void fail(const char *what) {
  perror(what);
  exit(2);
}

int main(int argc, char **argv) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (argc < 3 || strlen(argv[1]) >= sizeof address.sun_path) {
    fprintf(stderr, "usage: %s SOCKET FILE...\n", argv[0]);
    return 2;
  }
  strcpy(address.sun_path, argv[1]);
  int service = socket(AF_UNIX, SOCK_STREAM, 0);
  if (service < 0 || connect(service, (struct sockaddr *)&address, sizeof address) != 0) fail(argv[1]);

  int status = 0;
  for (int i = 2; i < argc; i++) {
    static unsigned char request[4 + (1 << 20)];
    FILE *file = fopen(argv[i], "rb");
    if (file == NULL) fail(argv[i]);
    size_t length = fread(request + 4, 1, sizeof request - 4, file);
    fclose(file);

    /* A forwarder would send many requests before it reads; the replies keep their order. */
    uint32_t header = htonl((uint32_t)length);
    memcpy(request, &header, 4);
    if (send(service, request, 4 + length, MSG_NOSIGNAL) != (ssize_t)(4 + length)) fail("send");
    unsigned char reply[2];
    if (recv(service, reply, 2, MSG_WAITALL) != 2 || reply[0] < 1 || reply[0] > 10) {
      fprintf(stderr, "%s: no verdict\n", argv[i]);
      return 2;
    }
    printf("%s: %s (reason %d)\n", argv[i], VERDICTS[reply[0] - 1], reply[1]);
    status |= reply[0] != 1;
  }
  return status;
}
