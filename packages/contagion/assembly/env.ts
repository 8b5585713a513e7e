// What the kernel asks of its caller. A double goes either way through the address HANDED.

/** Draws the delay of an individual that enters this state. It returns the state to which that leads, and hands over the wait. */
export declare function drawDelay(state: i32): i32;

/** Is handed a time, and hands back the true rate of the attempt with this id. */
export declare function findRate(id: i32): void;
