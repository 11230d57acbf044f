import { UserError } from "../../support/errors.js";
import { expandPath, type FileType, findFiles } from "../images/find-pictures.js";

const CLIP_NAME = /\.(mp4|m4v|mov|mkv|webm|avi|mpe?g|ogv|flv|wmv)$/i;
const FORMATS = "MP4, MOV, Matroska, WebM, AVI, MPEG, Ogg, FLV or WMV";

/** By ffmpeg's names. Playlists are not among them, since they could name any other file. */
export const CONTAINERS = "mov,matroska,avi,mpeg,mpegts,ogg,flv,asf";

export const CLIP_FILES: FileType = {
  noun: "clip",
  formats: FORMATS,
  hint: `Give ${FORMATS} files, in a folder for each class.`,
  includes: async (path) => CLIP_NAME.test(path),
};

/** Whether most of the files of a path are named as clips. */
export async function looksLikeVideo(path: string): Promise<boolean> {
  try {
    const { pictures, others } = await findFiles(await expandPath(path), CLIP_FILES);
    const clips = pictures.filter((found) => CLIP_NAME.test(found.path));
    return clips.length > others.length;
  } catch (error) {
    if (error instanceof UserError) {
      return false;
    }
    throw error;
  }
}
