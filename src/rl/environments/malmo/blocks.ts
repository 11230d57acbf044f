// Minecraft's blocks, by what they do to an agent that moves a whole block at a time.

import type { Element } from "../../../data/readers/documents/xml-elements.js";
import { quote } from "../../../support/errors.js";
import { suggestName } from "../../../support/suggest.js";
import { type Colour, colourOfName, parseColour } from "../grid/world.js";
import type { MissionDocument } from "./document.js";

/** A `barrier` stops the agent but is no floor. A grid cannot model an `irregular` block. */
type Substance = "open" | "solid" | "barrier" | "lava" | "water" | "irregular";

export interface Block {
  readonly type: string;
  readonly colour?: string | undefined;
  readonly variant?: string | undefined;
  /** The element that put it there. */
  readonly origin: Element;
}

const WOODS = ["spruce", "birch", "jungle", "acacia", "dark_oak"];

const words = (text: string): string[] => text.trim().split(/\s+/);
const ending = (suffix: string, stems: string[]): string[] => stems.map((stem) => stem + suffix);

const TYPES: Readonly<Record<Substance, readonly string[]>> = {
  open: words(`air brown_mushroom carpet carrots deadbush double_plant lever potatoes rail
    red_flower redstone_torch redstone_wire reeds sapling snow_layer standing_banner standing_sign
    stone_button tallgrass torch unlit_redstone_torch wall_banner wall_sign wheat wooden_button
    red_mushroom yellow_flower stone_pressure_plate wooden_pressure_plate
    light_weighted_pressure_plate heavy_weighted_pressure_plate`),
  solid: [
    ...words(`barrier beacon bedrock bookshelf clay cobblestone crafting_table dirt dispenser
      double_stone_slab double_stone_slab2 double_wooden_slab dropper end_bricks end_stone furnace
      glass glowstone grass gravel hardened_clay ice jukebox leaves leaves2 lit_furnace lit_pumpkin
      lit_redstone_lamp log log2 monster_egg mossy_cobblestone mycelium nether_brick netherrack
      noteblock obsidian packed_ice planks prismarine pumpkin purpur_pillar red_nether_brick
      red_sandstone redstone_lamp sand sandstone sea_lantern slime snow sponge stained_glass
      stained_hardened_clay stone stonebrick tnt wool`),
    ...ending("_ore", words("coal diamond emerald gold iron lapis lit_redstone quartz redstone")),
    ...ending(
      "_block",
      words(`bone brick brown_mushroom coal command diamond emerald gold hay iron lapis melon
        nether_wart purpur quartz red_mushroom redstone`),
    ),
  ],
  barrier: [
    ...words("cobblestone_wall fence glass_pane iron_bars stained_glass_pane"),
    ...words("anvil chest ender_chest trapped_chest"),
    ...ending("_fence", [...WOODS, "nether_brick"]),
  ],
  lava: ["lava", "flowing_lava"],
  water: ["water", "flowing_water"],
  irregular: [
    ...words(`activator_rail bed brewing_stand cactus cake cauldron cocoa daylight_detector
      daylight_detector_inverted detector_rail dragon_egg enchanting_table end_portal
      end_portal_frame farmland fence_gate fire flower_pot golden_rail grass_path hopper
      iron_trapdoor ladder magma melon_stem mob_spawner nether_wart piston piston_extension
      piston_head portal powered_comparator powered_repeater pumpkin_stem skull soul_sand
      sticky_piston stone_slab stone_slab2 trapdoor tripwire tripwire_hook unpowered_comparator
      unpowered_repeater vine waterlily web wooden_slab`),
    ...ending("_door", [...WOODS, "iron", "wooden"]),
    ...ending("_fence_gate", WOODS),
    ...ending("_stairs", [
      ...WOODS,
      ...words("brick nether_brick oak purpur quartz red_sandstone sandstone stone stone_brick"),
    ]),
  ],
};

const SUBSTANCES = new Map(
  Object.entries(TYPES).flatMap(([substance, types]) =>
    types.map((type) => [type, substance as Substance] as const),
  ),
);

/** The numbers by which a flat world's layers name the usual blocks. */
export const TYPES_BY_ID: Readonly<Record<string, string>> = Object.fromEntries(
  words(`0=air 1=stone 2=grass 3=dirt 4=cobblestone 5=planks 7=bedrock 8=flowing_water 9=water
    10=flowing_lava 11=lava 12=sand 13=gravel 20=glass 22=lapis_block 24=sandstone 35=wool
    41=gold_block 42=iron_block 49=obsidian 57=diamond_block 78=snow_layer 79=ice 80=snow 82=clay
    87=netherrack 89=glowstone 98=stonebrick 155=quartz_block 159=stained_hardened_clay
    168=prismarine 169=sea_lantern 172=hardened_clay`).map((pair) => pair.split("=")),
);

const COLOURS: Readonly<Record<string, string>> = {
  air: "#000000",
  cobblestone: "#707070",
  diamond_block: "#50d8d0",
  dirt: "#805830",
  emerald_block: "#20c040",
  gold_block: "#f0d020",
  grass: "#509030",
  lapis_block: "#2040c0",
  lava: "#e05010",
  obsidian: "#100c18",
  redstone_block: "#b01010",
  sandstone: "#b8a870",
  stone: "#484848",
  water: "#3070e0",
};

export function substanceOf({ type }: Block): Substance {
  return SUBSTANCES.get(type) ?? "irregular";
}

export function checkedType(document: MissionDocument, element: Element, type: string): string {
  if (!SUBSTANCES.has(type)) {
    const hint = suggestName(type, [...SUBSTANCES.keys()]);
    throw document.fault(element, `names the unknown block ${quote(type)}`, hint);
  }
  // Malmo's rules do not tell a flowing liquid from a still one.
  return type.replace(/^flowing_/, "");
}

export function colourOf({ type, colour, variant }: Block): Colour {
  const name = [type, colour, variant].filter(Boolean).join(" ");
  const usual = COLOURS[name];
  return usual === undefined ? colourOfName(name) : parseColour(usual);
}
