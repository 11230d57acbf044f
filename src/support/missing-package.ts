import { UserError } from "./errors.js";

const INSTALL_OPTIONAL = "install Lathe's optional packages: npm install --include=optional";

/** For an optional package that an installation has left out. `otherCure` avoids the need for it. */
export function missingPackage(message: string, cause: unknown, otherCure?: string): UserError {
  const hint = otherCure ? `${otherCure}, or ${INSTALL_OPTIONAL}` : `To go on, ${INSTALL_OPTIONAL}`;
  return new UserError({ code: "missing-package", message, hint, cause });
}
