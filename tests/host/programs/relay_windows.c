/* Stands in for the worker under Wine, where we have no Windows Python: it passes every message
 * between the library's pipe and a real worker, which the test runs behind a loopback port.
 *
 *     relay PORT MODE QUOTED
 *
 * MODE is "relay", or "die" or "hang" to do that on the first audio. */
#include <winsock2.h>

#include <fcntl.h>
#include <io.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static struct {
    char tag[4];
    uint32_t size;
    char body[1 << 22];
} message;

static void read_pipe(char *bytes, uint32_t size) {
    for (int count; size; bytes += count, size -= (uint32_t)count)
        if ((count = _read(0, bytes, size)) <= 0) exit(0);
}

static void read_socket(SOCKET worker, char *bytes, uint32_t size) {
    if (size && recv(worker, bytes, (int)size, MSG_WAITALL) != (int)size) exit(1);
}

static int is(const char *tag) { return !memcmp(message.tag, tag, 4); }

int main(int count, char **words) {
    if (count != 4 || strcmp(words[3], "a \"quoted\\\" folder\\")) return 2;
    WSAStartup(MAKEWORD(2, 2), &(WSADATA){0});
    SOCKET worker = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons((u_short)atoi(words[1]))};
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    if (connect(worker, (struct sockaddr *)&address, sizeof address)) return 3;
    _setmode(0, _O_BINARY);
    for (;;) {
        read_pipe(message.tag, 8);
        read_pipe(message.body, message.size);
        if (is("PUSH") && !strcmp(words[2], "die")) return 7;
        if (is("PUSH") && !strcmp(words[2], "hang")) Sleep(INFINITE);
        send(worker, (char *)&message, (int)(8 + message.size), 0);
        while (is("OPEN") || is("DONE") || is("BUSY")) {
            read_socket(worker, message.tag, 8);
            read_socket(worker, message.body, message.size);
            _write(0, &message, 8 + message.size);
        }
    }
}
