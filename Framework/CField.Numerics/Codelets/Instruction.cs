using System.Reflection;
using System.Reflection.Emit;

namespace CField.Numerics;

/// <summary>One vector instruction of a codelet. It also stands for its result.</summary>
internal abstract class Instruction(params Instruction[] operands)
{
    public Instruction[] Operands { get; } = operands;

    public bool HasResult => this is not (Store or Prefetch);

    /// <summary>Reads a vector.</summary>
    internal sealed class Load(Address address, int bytes) : Instruction
    {
        public (Address Address, int Bytes) Place { get; } = (address, bytes);
    }

    /// <summary>
    /// Reads into every lane a number that the codelet never writes, and that can therefore be read again at any time.
    /// </summary>
    internal sealed class Broadcast(Address address, int bytes) : Instruction
    {
        public (Address Address, int Bytes) Place { get; } = (address, bytes);
    }

    /// <summary>Writes a vector.</summary>
    internal sealed class Store(Address address, int bytes, Instruction value) : Instruction(value)
    {
        public (Address Address, int Bytes) Place { get; } = (address, bytes);
    }

    /// <summary>Asks for a cache line that will be needed soon.</summary>
    internal sealed class Prefetch(Address address, int bytes) : Instruction
    {
        public (Address Address, int Bytes) Place { get; } = (address, bytes);
    }

    /// <summary>Calls a method that the JIT turns into one instruction.</summary>
    internal sealed class Intrinsic(MethodInfo method, Instruction[] operands, int? immediate = null)
        : Instruction(operands)
    {
        public MethodInfo Method { get; } = method;

        public int? Immediate { get; } = immediate;
    }

    /// <summary>Arithmetic on scalars, which have no methods for it.</summary>
    internal sealed class Scalar(OpCode code, Instruction[] operands) : Instruction(operands)
    {
        public OpCode Code { get; } = code;
    }
}
