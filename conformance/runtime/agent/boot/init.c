/* The /init of the QEMU target's Linux guest. It prepares the system, and hands PID 1 to the agent. */
#define _GNU_SOURCE 1
#include <fcntl.h>
#include <stdio.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

/* A kernel may lack any of these; the agent then reports the lines that it cannot run. */
static void provide(const char *type, const char *folder) {
  mkdir(folder, 0755);
  if (mount(type, folder, type, 0, NULL) != 0) perror(folder);
}

int main(void) {
  provide("proc", "/proc");
  provide("devtmpfs", "/dev");
  provide("devpts", "/dev/pts");
  provide("tmpfs", "/dev/shm");
  provide("tmpfs", "/tmp");

#ifdef PORT /* the protocol has a serial port to itself */
  int port = open(PORT, O_RDWR | O_NOCTTY);
  struct termios mode;
  if (port < 0 || tcgetattr(port, &mode) != 0) {
    perror(PORT);
    return 1;
  }
  cfmakeraw(&mode);
  cfsetspeed(&mode, B115200);
  tcsetattr(port, TCSANOW, &mode);
  dup2(port, STDIN_FILENO);
  dup2(port, STDOUT_FILENO);
#endif
  execl("/agent", "agent", (char *)NULL);
  perror("/agent");
  return 1;
}
