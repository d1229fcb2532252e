using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;

namespace CField.Numerics;

/// <summary>Runs a block of straight-line vector code <paramref name="count"/> times, at least once, stepping four addresses along.</summary>
internal delegate void Codelet(int count, nint a, nint b, nint c = 0, nint d = 0);

/// <summary>One of a codelet's four addresses. Its value is its place among the arguments.</summary>
internal enum Address : byte
{
    A = 2,
    B,
    C,
    D,
}

/// <summary>
/// Describes a codelet. Equal descriptions share one compiled method.
/// Codelets are emitted at run time because a butterfly of radix 16 is past what the JIT will inline from ordinary methods,
/// and so that one description serves every radix, stride, precision and vector width.
/// </summary>
internal abstract record CodeletSource(Lanes Lanes)
{
    private static readonly ConcurrentDictionary<CodeletSource, Codelet> Compiled = new();

    public Codelet Compile() => Compiled.GetOrAdd(this, static source =>
    {
        var code = new CodeletBuilder(source.Lanes, source.GetType().Name);
        source.Write(code);
        return code.Finish();
    });

    protected abstract void Write(CodeletBuilder code);
}

/// <summary>Writes the body of a codelet's loop, one instruction for each call and in the order of the calls.</summary>
internal sealed class CodeletBuilder
{
    private readonly DynamicMethod method;
    private readonly ILGenerator il;
    private readonly System.Reflection.Emit.Label top;

    public CodeletBuilder(Lanes lanes, string name)
    {
        Lanes = lanes;

        // The unused first argument closes the delegate, which makes it quicker to call.
        Type[] parameters = [typeof(object), typeof(int), typeof(nint), typeof(nint), typeof(nint), typeof(nint)];
        method = new(name, null, parameters, typeof(CodeletBuilder).Module) { InitLocals = false };
        il = method.GetILGenerator();
        top = il.DefineLabel();
        il.MarkLabel(top);
    }

    public Lanes Lanes { get; }

    /// <summary>Reads the vector with this index.</summary>
    public Term LoadVector(Address address, int index)
    {
        PushAddress(address, checked(index * Lanes.VectorBytes));
        il.Emit(OpCodes.Ldobj, Lanes.Vector);
        return Result();
    }

    /// <summary>Reads the single number with this index into every lane.</summary>
    public Term LoadNumber(Address address, int index)
    {
        PushAddress(address, index * Lanes.ElementBytes);
        il.Emit(OpCodes.Ldobj, Lanes.Element);
        Broadcast();
        return Result();
    }

    public ComplexTerm LoadEntry(Address address, int index) => new(LoadVector(address, 2 * index), LoadVector(address, 2 * index + 1));

    public ComplexTerm LoadComplex(Address address, int index) => new(LoadNumber(address, 2 * index), LoadNumber(address, 2 * index + 1));

    public void StoreVector(Address address, int index, Term value)
    {
        PushAddress(address, checked(index * Lanes.VectorBytes));
        Push(value);
        il.Emit(OpCodes.Stobj, Lanes.Vector);
    }

    public void StoreEntry(Address address, int index, ComplexTerm value)
    {
        StoreVector(address, 2 * index, value.Real);
        StoreVector(address, 2 * index + 1, value.Imaginary);
    }

    /// <summary>Moves an address on for the next turn of the loop.</summary>
    public void Advance(Address address, int bytes)
    {
        PushAddress(address, bytes);
        il.Emit(OpCodes.Starg_S, (byte)address);
    }

    public Term Add(Term a, Term b) => Binary(a, b, OpCodes.Add, "op_Addition");

    public Term Subtract(Term a, Term b) => Binary(a, b, OpCodes.Sub, "op_Subtraction");

    public Term Multiply(Term a, Term b) => Binary(a, b, OpCodes.Mul, "op_Multiply");

    /// <summary>a·b + c, in one instruction where the processor has one.</summary>
    public Term MultiplyAdd(Term a, Term b, Term c) => Call(Lanes.MultiplyAdd, [a, b, c]);

    public Term Call(MethodInfo function, ReadOnlySpan<Term> operands, int? immediate = null)
    {
        foreach (var operand in operands)
        {
            Push(operand);
        }

        if (immediate is { } value)
        {
            il.Emit(OpCodes.Ldc_I4, value);
        }

        il.Emit(OpCodes.Call, function);
        return Result();
    }

    /// <summary>The same value, with its pending factor multiplied in.</summary>
    public Term Evaluate(Term value)
    {
        Push(value);
        return Result();
    }

    public Codelet Finish()
    {
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldc_I4_1);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Starg_S, (byte)1);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Brtrue, top);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Codelet>(null);
    }

    private Term Binary(Term a, Term b, OpCode scalar, string vector)
    {
        Push(a);
        Push(b);
        Operate(scalar, vector, 2);
        return Result();
    }

    private void Operate(OpCode scalar, string vector, int operands)
    {
        if (Lanes.Count == 1)
        {
            il.Emit(scalar);
        }
        else
        {
            il.Emit(OpCodes.Call, Lanes.Operator(vector, operands));
        }
    }

    private void Push(Term value)
    {
        if (value.Local is null)
        {
            PushConstant(value.Factor);
            return;
        }

        il.Emit(OpCodes.Ldloc, value.Local);
        if (!value.IsUnit)
        {
            PushConstant(value.Factor);
            Operate(OpCodes.Mul, "op_Multiply", 2);
        }
        else if (value.Factor < 0)
        {
            Operate(OpCodes.Neg, "op_UnaryNegation", 1);
        }
    }

    private void PushConstant(double value)
    {
        if (Lanes.Element == typeof(double))
        {
            il.Emit(OpCodes.Ldc_R8, value);
        }
        else
        {
            il.Emit(OpCodes.Ldc_R4, (float)value);
        }

        Broadcast();
    }

    private void Broadcast()
    {
        if (Lanes.Count > 1)
        {
            il.Emit(OpCodes.Call, Lanes.Create);
        }
    }

    private void PushAddress(Address address, int bytes)
    {
        il.Emit(OpCodes.Ldarg_S, (byte)address);
        il.Emit(OpCodes.Ldc_I4, bytes);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Add);
    }

    private Term Result()
    {
        var local = il.DeclareLocal(Lanes.Vector);
        il.Emit(OpCodes.Stloc, local);
        return new(this, local, 1);
    }
}
