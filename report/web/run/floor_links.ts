// The links between routers on the floor plan, with their loads and faults.

import type { Floor, Pair, RouterPlace } from "../data";
import type { Pen } from "../parts/canvas";
import { neutralColour, themeColour, warningColour } from "../parts/theme";
import { FrameSeries } from "./floor_loads";

export interface FloorGrid {
  pen: Pen;
  /** The side of a core's square. */
  cell: number;
  place(x: number, y: number): Pair;
}

/** As a share of a cell. A link that is always busy has the full width, on every chip. */
export const linkWidth = (load: number): number => 0.015 + 0.22 * load;

export class FloorLinks {
  readonly loads?: FrameSeries;
  private readonly routers: Pair;
  private readonly ports: number;

  constructor(
    private readonly floor: Floor,
    private readonly grid: FloorGrid,
  ) {
    this.routers = [floor.size[0] / floor.cluster[0], floor.size[1] / floor.cluster[1]];
    this.ports = floor.graph ? floor.graph.ends.length / floor.graph.routers.length : 4;
    this.loads = floor.timeline && new FrameSeries(floor.timeline.links, floor.timeline.frames);
  }

  draw(frame: number, until: number): void {
    this.floor.graph?.ends.forEach((_, link) => {
      this.stroke(link, neutralColour, 0.03, 0);
    });
    for (let link = 0; this.loads && link < this.loads.rows; link++) {
      const load = this.loads.at(frame, link);
      if (load > 0) {
        this.stroke(link, warningColour, linkWidth(load), 0.13);
      }
    }
    for (const [link, since] of this.floor.dead_links) {
      if (since <= until) {
        this.stroke(link, themeColour("ink"), 0.2, 0);
      }
    }
    this.drawUpperRouters();
  }

  private endsOf(link: number): [RouterPlace, RouterPlace] | null {
    const router = Math.floor(link / this.ports);
    const { graph } = this.floor;
    if (graph) {
      return graph.ends[link] < 0 ? null : [graph.routers[router], graph.routers[graph.ends[link]]];
    }
    const [x, y] = [(router % this.routers[0]) + 0.5, Math.floor(router / this.routers[0]) + 0.5];
    const sign = link % 2 ? -1 : 1;
    return [[x, y], link % 4 < 2 ? [x + sign, y] : [x, y + sign]];
  }

  /** A link from edge to edge closes a ring. It is drawn as leaving the chip. */
  private unwrap(from: RouterPlace, to: RouterPlace): RouterPlace {
    const [along, across] = from[1] === to[1] ? ([0, 1] as const) : ([1, 0] as const);
    const span = to[along] - from[along];
    const isStraight = from[across] === to[across] && !from[2] && !to[2];
    if (!isStraight || Math.abs(span) < Math.max(this.routers[along] - 1, 2)) {
      return to;
    }
    const outside: RouterPlace = [...to];
    outside[along] = from[along] - Math.sign(span);
    return outside;
  }

  private pointOf([x, y]: RouterPlace): Pair {
    return this.grid.place(x * this.floor.cluster[0], y * this.floor.cluster[1]);
  }

  /**
   * Each direction has a lane of its own, `aside` of the middle. Between neighbours in the grid, only
   * the gap between the cores is drawn.
   */
  private stroke(link: number, colour: string, width: number, aside: number): void {
    const ends = this.endsOf(link);
    if (!ends) {
      return;
    }
    const { pen, cell } = this.grid;
    const [from, to] = [ends[0], this.unwrap(...ends)];
    const [[x0, y0], [x1, y1]] = [this.pointOf(from), this.pointOf(to)];
    const length = Math.hypot(x1 - x0, y1 - y0);
    const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
    const isShort = !from[2] && !to[2] && Math.hypot(to[0] - from[0], to[1] - from[1]) === 1;
    const cut = isShort ? length / 2 - cell * 0.16 : 0;
    const lane = aside * cell * (isShort ? 1 : 0.5);
    pen.strokeStyle = colour;
    pen.lineWidth = width * cell * (isShort ? 1 : 0.6);
    pen.beginPath();
    pen.moveTo(x0 + dx * cut - dy * lane, y0 + dy * cut + dx * lane);
    pen.lineTo(x1 - dx * cut - dy * lane, y1 - dy * cut + dx * lane);
    pen.stroke();
  }

  private drawUpperRouters(): void {
    const { pen, cell } = this.grid;
    pen.fillStyle = themeColour("paper");
    pen.strokeStyle = themeColour("faint-ink");
    pen.lineWidth = cell * 0.03;
    for (const router of this.floor.graph?.routers ?? []) {
      if (router[2]) {
        pen.beginPath();
        pen.arc(...this.pointOf(router), cell * (0.08 + 0.04 * router[2]), 0, 2 * Math.PI);
        pen.fill();
        pen.stroke();
      }
    }
  }
}
