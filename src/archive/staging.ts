// Makes outputs appear whole or not at all.
//
// Outputs are written to a temporary folder beside their targets, and renamed once all of them are complete. Every
// file operation is synchronous, so a signal handler never races with one: it runs only at a `checkpoint` or while
// other work is awaited, and never between two renames.
import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { fail } from "../diagnostics/diagnostic.js";
import { LARGEST_TRANSFER, rethrow, systemCode, writing } from "./file-access.js";
import type { Target } from "./output-target.js";
import type { Sink } from "./record-writer.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

interface Move {
  readonly target: Target;
  readonly staged: string;
  /** Where the older output waits until all are in place. */
  readonly backup: string;
}

/** Runs `stage`, and then puts what it staged in place. */
export async function withStaging(stage: (staging: Staging) => Promise<void>): Promise<void> {
  const staging = new Staging();
  try {
    await stage(staging);
    await staging.checkpoint();
    staging.commit();
  } finally {
    await staging.close();
  }
}

export class Staging {
  /** The temporary folder of each folder that gets an output. */
  private readonly temporaries = new Map<string, string>();
  private readonly createdParents: string[] = [];
  private readonly moves: Move[] = [];
  private listening = false;
  private interruption: NodeJS.Signals | undefined;

  addFile(target: Target, write: (sink: Sink) => void, executable: boolean): void {
    this.add(target, (staged) => {
      const descriptor = fs.openSync(staged, "wx", executable ? 0o777 : 0o666);
      try {
        // Before the content, so that a private file is never readable by others.
        if (target.existing) copyMode(staged, target.existing.mode, executable);
        write((data) => {
          for (let at = 0; at < data.length;) at += fs.writeSync(descriptor, data.subarray(at, at + LARGEST_TRANSFER));
        });
      } finally {
        fs.closeSync(descriptor);
      }
    });
  }

  /** Returns an empty folder to fill. */
  addFolder(target: Target): string {
    return this.add(target, (staged) => {
      fs.mkdirSync(staged);
      if (target.existing) copyMode(staged, target.existing.mode | 0o700, false);
    });
  }

  /** Lets a waiting signal be handled, and stops the work if one came. */
  async checkpoint(): Promise<void> {
    await deliverSignals();
    this.stopIfInterrupted();
  }

  commit(): void {
    const undo: (() => void)[] = [];
    for (const move of this.moves) {
      try {
        putInPlace(move, move === this.moves.at(-1), undo);
      } catch (error) {
        this.rollBack(undo, move.target.file);
        rethrow(error, "output", { file: move.target.file });
      }
    }
    this.createdParents.length = 0;
  }

  async close(): Promise<void> {
    this.discard();
    // A signal that came during the renames would be lost with its listener.
    if (this.listening) await deliverSignals();
    this.stopListening();
  }

  private add(target: Target, create: (staged: string) => void): string {
    this.stopIfInterrupted();
    const { file, real } = target;
    return writing({ file }, () => {
      const temporary = this.temporaryIn(path.dirname(real));
      // Under its final name, so that two names which the file system takes for one collide here.
      const staged = path.join(temporary, path.basename(real));
      const backup = path.join(temporary, `${path.basename(temporary)}-old-${this.moves.length}`);
      try {
        create(staged);
      } catch (error) {
        if (systemCode(error) !== "EEXIST") throw error;
        fail("output", `cannot write ${file}: this file system takes another output's name for the same`, {
          place: { file },
        });
      }
      this.moves.push({ target, staged, backup });
      return staged;
    });
  }

  private temporaryIn(folder: string): string {
    let temporary = this.temporaries.get(folder);
    if (temporary === undefined) {
      this.listen();
      this.createParents(folder);
      temporary = fs.mkdtempSync(path.join(folder, ".jstrip-"));
      this.temporaries.set(folder, temporary);
    }
    return temporary;
  }

  private createParents(folder: string): void {
    if (fs.existsSync(folder) || folder === path.dirname(folder)) return;
    this.createParents(path.dirname(folder));
    // Not recursive: Node would try for ever where a file system answers ENOENT for a folder that it will not make.
    try {
      fs.mkdirSync(folder);
      this.createdParents.push(folder);
    } catch (error) {
      // A parallel run may have got there first.
      if (systemCode(error) !== "EEXIST") throw error;
    }
  }

  private rollBack(undo: readonly (() => void)[], file: string): void {
    if (undo.toReversed().filter((step) => !succeeds(step)).length === 0) return;
    // The backups are now the only copies, so they must outlive the clean-up.
    const notes = [...this.temporaries.values()].map((temporary) => `older outputs are kept in ${temporary}`);
    this.temporaries.clear();
    fail("output", `cannot write ${file}, nor put the older outputs back`, { place: { file }, notes });
  }

  private stopIfInterrupted(): void {
    if (this.interruption) fail("output", `interrupted by ${this.interruption}; nothing was written`);
  }

  private readonly discard = (): void => {
    for (const temporary of this.temporaries.values())
      succeeds(() => fs.rmSync(temporary, { recursive: true, force: true }));
    this.temporaries.clear();
    for (const parent of this.createdParents.splice(0).reverse()) succeeds(() => fs.rmdirSync(parent));
  };

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.interruption = signal;
    this.discard();
    this.stopListening();
    // Listening switched off the signal's default, which is to end the process.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };

  private listen(): void {
    if (this.listening) return;
    this.listening = true;
    // First in line: another listener may exit at once, or remove itself before it is counted.
    for (const signal of SIGNALS) process.prependListener(signal, this.onSignal);
    process.on("exit", this.discard);
  }

  private stopListening(): void {
    this.listening = false;
    for (const signal of SIGNALS) process.off(signal, this.onSignal);
    process.off("exit", this.discard);
  }
}

function putInPlace({ target: { real, existing }, staged, backup }: Move, isLast: boolean, undo: (() => void)[]): void {
  if (existing?.isFile()) {
    // The old file keeps its name until the rename, so even a kill leaves one version or the other.
    if (!isLast && !succeeds(() => fs.linkSync(real, backup))) fs.copyFileSync(real, backup);
    fs.renameSync(staged, real);
    undo.push(() => fs.renameSync(backup, real));
    return;
  }
  if (existing) {
    fs.renameSync(real, backup);
    undo.push(() => fs.renameSync(backup, real));
  }
  fs.renameSync(staged, real);
  undo.push(() => fs.renameSync(real, staged));
}

/** Whoever may read an executable may run it. Some file systems have no modes, which is no reason to fail. */
function copyMode(file: string, mode: number, executable: boolean): void {
  succeeds(() => fs.chmodSync(file, (mode & 0o777) | (executable ? (mode & 0o444) >> 2 : 0)));
}

/** Signals are picked up when the event loop polls, and only the second immediate is sure to come after a poll. */
async function deliverSignals(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
