/** The first bytes of an HDF5 file. */
export const HDF5_MARK = "\x89HDF\r\n\x1a\n";
