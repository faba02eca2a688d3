"""Where the rule files that release 1.0 copied into users' folders look for these three."""

from feasopt.fingerprint import PACKAGE, digest, files_digest

__all__ = ["PACKAGE", "digest", "files_digest"]
