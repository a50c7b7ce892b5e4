// Preloaded into a command: at its Nth change to the disk, either dies or finds the disk full from then on.
import fs from "node:fs";

const [fault, at] = process.env.BREAK_WRITE.split(":");
let changes = 0;

for (const name of ["writeFileSync", "renameSync", "rmSync"]) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (fault === "kill" && ++changes === Number(at)) process.kill(process.pid, "SIGKILL");
    if (fault === "full" && name === "writeFileSync" && ++changes >= Number(at)) {
      real(args[0], String(args[1]).slice(0, 10));
      throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
    }
    return real(...args);
  };
}
