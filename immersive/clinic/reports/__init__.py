"""Reports: pages that need nothing but themselves, and print well."""
