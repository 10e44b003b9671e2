import { ITEM_FIRST, ITEM_FRAGMENT, ITEM_SECOND, ITEM_WORDS, EVENT_LISTS, OBSERVED_LIST } from './layout'
import { ChangeList, DELETION, WordList } from './lists'
import { Spans } from './spans'

/** So many spans are written whether or not there are as many, which costs less than a mispredicted loop. */
const USUAL_SPANS = 4

function writeItem(at: usize, fragment: i32, first: i32, second: i32): void {
  store<i32>(at, fragment, 4 * ITEM_FRAGMENT)
  store<i32>(at, first, 4 * ITEM_FIRST)
  store<i32>(at, second, 4 * ITEM_SECOND)
}

/** A round's observed spans and events, in a list for each kind, so that a tally takes each kind in one plain loop. */
export class EventLists {
  private readonly lists: StaticArray<WordList> = new StaticArray<WordList>(EVENT_LISTS)

  constructor() {
    for (let list = 0; list < EVENT_LISTS; list++) this.lists[list] = new WordList()
  }

  clear(): void {
    for (let list = 0; list < EVENT_LISTS; list++) this.lists[list].size = 0
  }

  @inline
  add(fragment: i32, observed: Spans, events: ChangeList): void {
    const spans = this.lists[OBSERVED_LIST]
    const count = observed.size >> 1
    const first = spans.extend(ITEM_WORDS * (count + USUAL_SPANS))
    spans.size = first + ITEM_WORDS * count
    let to = changetype<usize>(spans.words) + 4 * first
    let from = changetype<usize>(observed.bounds)
    for (let left = count; left > 0; left -= USUAL_SPANS, from += 32, to += 16 * ITEM_WORDS) {
      writeItem(to, fragment, load<i32>(from), load<i32>(from, 4))
      writeItem(to + 4 * ITEM_WORDS, fragment, load<i32>(from, 8), load<i32>(from, 12))
      writeItem(to + 8 * ITEM_WORDS, fragment, load<i32>(from, 16), load<i32>(from, 20))
      writeItem(to + 12 * ITEM_WORDS, fragment, load<i32>(from, 24), load<i32>(from, 28))
    }
    for (let i = 0, size = events.size; i < size; i++) {
      const event = events.at(i)
      const list = this.lists[event.kind]
      const at = list.extend(ITEM_WORDS)
      const lengthOrBase = select<i32>(event.length, event.base, event.kind === DELETION)
      writeItem(changetype<usize>(list.words) + 4 * at, fragment, event.position, lengthOrBase)
    }
  }

  /** Writes where each list starts and where the last ends, and then the lists. */
  writeTo(output: WordList): void {
    output.size = 0
    output.extend(EVENT_LISTS + 1)
    for (let index = 0; index < EVENT_LISTS; index++) {
      const list = this.lists[index]
      const at = output.extend(list.size)
      memory.copy(changetype<usize>(output.words) + 4 * at, changetype<usize>(list.words), 4 * list.size)
      output.words[index] = at
    }
    output.words[EVENT_LISTS] = output.size
  }
}
