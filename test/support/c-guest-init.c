/* The /init of a guest that runs the C tests named in /list, one a line: without /proc, and not as root. */
#define _GNU_SOURCE 1
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

static void provide(const char *type, const char *folder, const char *options) {
  mkdir(folder, 0755);
  if (mount(type, folder, type, 0, options) != 0) perror(folder);
}

int main(void) {
  provide("devtmpfs", "/dev", NULL);
  provide("devpts", "/dev/pts", NULL);
  provide("tmpfs", "/dev/shm", "mode=1777");
  provide("tmpfs", "/tmp", "mode=1777");
  chmod("/", 0755);
  setvbuf(stdout, NULL, _IONBF, 0);
  FILE *list = fopen("/list", "re");
  for (char name[256]; list && fscanf(list, "%255s", name) == 1;) {
    printf("@begin %s\n", name);
    pid_t test = fork();
    if (test == 0) {
      if (setgid(65534) == 0 && setuid(65534) == 0) execl(name, name, (char *)NULL);
      _exit(127);
    }
    int status = -1;
    waitpid(test, &status, 0);
    /* Whatever a test leaves behind becomes a child of this process. */
    int clean = waitpid(-1, NULL, WNOHANG) < 0;
    printf("@end %d%s\n", WIFEXITED(status) ? WEXITSTATUS(status) : -1, clean ? "" : " leftovers");
  }
  tcdrain(STDOUT_FILENO);
  return reboot(RB_POWER_OFF);
}
