import type { Settings } from "../config/settings.js";

export interface CommonOptions {
  /** What relative paths start from. Default: the process's working directory. */
  readonly cwd?: string;
}

export interface VariantOptions extends CommonOptions, Settings {
  readonly profiles?: readonly string[];
  readonly allProfiles?: boolean;
  /** A profile of the config file to start from. */
  readonly extends?: string;
  /** Default: `jstrip.toml` in `cwd`, if it is there. `false` reads none. */
  readonly config?: string | false;
  /** A JDK's home. Default: `JAVA_HOME`, then the `java` on `PATH`. `false` uses none. */
  readonly jdk?: string | false;
}

export interface BuildOptions extends VariantOptions {
  readonly inputs: readonly string[];
  /** A folder when there are several outputs. */
  readonly output?: string;
  readonly inPlace?: boolean;
  readonly dryRun?: boolean;
  /** Warnings fail the run. */
  readonly strict?: boolean;
  /** Called as each step starts. The work between two calls may block the event loop. */
  readonly onProgress?: (step: string) => void;
}

export interface WhyOptions extends VariantOptions {
  readonly input: string;
  readonly selector: string;
}

export interface CheckOptions extends CommonOptions {
  readonly input: string;
  readonly classpath?: readonly string[];
  /** Default: the JDK's own release. */
  readonly release?: number;
  readonly jdk?: string;
  readonly ignore?: readonly string[];
}

export interface MergeOptions extends CommonOptions {
  /** A `release` makes that JAR a layer of a multi-release JAR. */
  readonly inputs: readonly (string | { readonly path: string; readonly release: number })[];
  readonly output: string;
  readonly strict?: boolean;
}

export interface InspectOptions extends CommonOptions {
  readonly input: string;
  readonly selector?: string;
}

export interface DiffOptions extends CommonOptions {
  readonly before: string;
  readonly after: string;
}
