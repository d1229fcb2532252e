namespace CField.Numerics;

/// <summary>
/// Drops unused instructions, and decides which values leave the registers when there are too few: the one that is
/// needed last (Belady's rule). Left to itself, the JIT pins every constant in a register and spills three times as
/// much, to slots that straddle cache lines.
/// </summary>
internal sealed class RegisterPlan
{
    // The JIT needs a register to copy an operand that a multiply-add would overwrite.
    private const int Reserved = 1;

    private readonly Dictionary<Instruction, Queue<int>> uses = [];
    private readonly Dictionary<Instruction, int> slots = [];
    private readonly List<Instruction> held = [];
    private readonly int vectorBytes;

    public RegisterPlan(List<Instruction> instructions, int vectorBytes)
    {
        this.vectorBytes = vectorBytes;
        var needed = WithoutUnused(instructions);
        foreach (var (time, instruction) in needed.Index())
        {
            foreach (var operand in instruction.Operands)
            {
                uses.TryAdd(operand, new());
                uses[operand].Enqueue(time);
            }
        }

        foreach (var (time, instruction) in needed.Index())
        {
            Schedule(instruction, time);
        }
    }

    /// <summary>
    /// The instructions to emit, each with the value that it puts in a register: itself, one that was spilled, or none.
    /// </summary>
    public List<(Instruction Instruction, Instruction? Value)> Steps { get; } = [];

    public int SpillBytes => slots.Count * vectorBytes;

    private static List<Instruction> WithoutUnused(List<Instruction> instructions)
    {
        var needed = instructions.Where(instruction => !instruction.HasResult).ToHashSet();
        for (var i = instructions.Count - 1; i >= 0; i--)
        {
            needed.UnionWith(needed.Contains(instructions[i]) ? instructions[i].Operands : []);
        }

        return instructions.FindAll(needed.Contains);
    }

    private void Schedule(Instruction instruction, int time)
    {
        foreach (var operand in instruction.Operands.Where(operand => !held.Contains(operand)))
        {
            Hold(
                operand is Instruction.Broadcast ? operand : new Instruction.Load(Address.Spills, slots[operand]),
                operand,
                time
            );
        }

        foreach (var operand in instruction.Operands)
        {
            uses[operand].Dequeue();
        }

        held.RemoveAll(value => uses[value].Count == 0);
        if (instruction.HasResult)
        {
            Hold(instruction, instruction, time);
        }
        else
        {
            Steps.Add((instruction, null));
        }
    }

    private void Hold(Instruction source, Instruction value, int time)
    {
        if (held.Count == Lanes.Registers - Reserved)
        {
            // A value that is in memory already is cheaper to give up.
            var victim = held.MaxBy(candidate => (uses[candidate].Peek() - time) * (InMemory(candidate) ? 3 : 1))!;
            held.Remove(victim);
            if (!InMemory(victim))
            {
                slots[victim] = SpillBytes;
                Steps.Add((new Instruction.Store(Address.Spills, slots[victim], victim), null));
            }
        }

        held.Add(value);
        Steps.Add((source, value));
    }

    private bool InMemory(Instruction value) => value is Instruction.Broadcast || slots.ContainsKey(value);
}
