using System.Reflection;
using System.Reflection.Emit;

namespace CField.Numerics;

/// <summary>
/// Records the body of a codelet's loop, one instruction for each call and in the order of the calls.
/// </summary>
internal sealed class CodeletBuilder(Lanes lanes)
{
    private readonly Dictionary<double, Instruction> constants = [];

    public Lanes Lanes { get; } = lanes;

    public List<Instruction> Instructions { get; } = [];

    public List<double> Constants { get; } = [];

    public List<(Address Address, int Bytes)> Advances { get; } = [];

    /// <summary>Reads the vector with this index.</summary>
    public Term LoadVector(Address address, int index) =>
        Record(new Instruction.Load(address, checked(index * Lanes.VectorBytes)));

    /// <summary>Reads the single number with this index into every lane.</summary>
    public Term LoadNumber(Address address, int index) =>
        new(this, new Instruction.Broadcast(address, index * Lanes.ElementBytes), 1);

    public ComplexTerm LoadEntry(Address address, int index) =>
        new(LoadVector(address, 2 * index), LoadVector(address, 2 * index + 1));

    public ComplexTerm LoadComplex(Address address, int index) =>
        new(LoadNumber(address, 2 * index), LoadNumber(address, 2 * index + 1));

    public void StoreVector(Address address, int index, Term value) =>
        Record(new Instruction.Store(address, checked(index * Lanes.VectorBytes), Evaluate(value)));

    public void StoreEntry(Address address, int index, ComplexTerm value)
    {
        StoreVector(address, 2 * index, value.Real);
        StoreVector(address, 2 * index + 1, value.Imaginary);
    }

    /// <summary>Asks for the cache lines that start within an entry. The address need not be valid.</summary>
    public void PrefetchEntry(Address address, int index)
    {
        for (var bytes = (index * Lanes.EntryBytes + 63) / 64 * 64; bytes < (index + 1) * Lanes.EntryBytes; bytes += 64)
        {
            Record(new Instruction.Prefetch(address, bytes));
        }
    }

    /// <summary>Moves an address on for the next turn of the loop.</summary>
    public void Advance(Address address, int bytes) => Advances.Add((address, bytes));

    /// <summary>Records independent parts with their instructions in turn: all first ones, all second ones, …</summary>
    public void Interleave(List<Action> parts)
    {
        var start = Instructions.Count;
        var recorded = new List<(int Turn, Instruction Instruction)>();
        foreach (var part in parts)
        {
            part();
            recorded.AddRange(Instructions.Skip(start).Index());
            Instructions.RemoveRange(start, Instructions.Count - start);
        }

        Instructions.AddRange(recorded.OrderBy(one => one.Turn).Select(one => one.Instruction));
    }

    /// <summary>A constant. Values that differ only by round-off share a register.</summary>
    public Instruction Constant(double value)
    {
        var key = Math.Round(value, 13);
        if (!constants.TryGetValue(key, out var constant))
        {
            constants[key] = constant = new Instruction.Broadcast(
                Address.Constants,
                Constants.Count * Lanes.ElementBytes
            );
            Constants.Add(value);
        }

        return constant;
    }

    /// <summary>A constant as a value.</summary>
    public Term Number(double value) => new(this, Constant(value), 1);

    public Term Add(Instruction a, Instruction b) => Operate(OpCodes.Add, "op_Addition", a, b);

    public Term Subtract(Instruction a, Instruction b) => Operate(OpCodes.Sub, "op_Subtraction", a, b);

    public Term Multiply(Instruction a, Instruction b) => Operate(OpCodes.Mul, "op_Multiply", a, b);

    public Term Divide(Instruction a, Instruction b) => Operate(OpCodes.Div, "op_Division", a, b);

    /// <summary>±a·b ± c, in one instruction where the processor has one.</summary>
    public Term MultiplyAdd(bool negateProduct, Instruction a, Instruction b, bool negateAddend, Instruction c)
    {
        if (Lanes.SignedMultiplyAdd(negateProduct, negateAddend) is { } signed)
        {
            return Call(signed, [a, b, c]);
        }

        var sum = Call(Lanes.MultiplyAdd, [negateProduct == negateAddend ? a : Evaluate(new(this, a, -1)), b, c]);
        return negateAddend ? -sum : sum;
    }

    public Term Call(MethodInfo method, Instruction[] operands, int? immediate = null) =>
        Record(new Instruction.Intrinsic(method, operands, immediate));

    /// <summary>The value with its pending factor multiplied in.</summary>
    public Instruction Evaluate(Term term) =>
        term.IsZero ? Constant(0)
        : term.IsUnit && term.Factor > 0 ? term.Value
        : Multiply(term.Value, Constant(term.Factor)).Value;

    private Term Operate(OpCode scalar, string vector, params Instruction[] operands) =>
        Lanes.Count == 1 ? Record(new Instruction.Scalar(scalar, operands)) : Call(Lanes.Operator(vector), operands);

    private Term Record(Instruction instruction)
    {
        Instructions.Add(instruction);
        return new(this, instruction, 1);
    }
}
