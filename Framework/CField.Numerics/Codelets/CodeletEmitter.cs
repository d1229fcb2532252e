using System.Reflection.Emit;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace CField.Numerics;

/// <summary>Turns recorded instructions into a method.</summary>
internal sealed class CodeletEmitter(ILGenerator il, Lanes lanes)
{
    private const int CacheLine = 64;

    private readonly LocalBuilder constants = il.DeclareLocal(typeof(nint));
    private readonly LocalBuilder spills = il.DeclareLocal(typeof(nint));
    private readonly Dictionary<Instruction, LocalBuilder> registers = [];

    public static Codelet Emit(string name, CodeletBuilder code)
    {
        var table = GC.AllocateArray<byte>((code.Constants.Count + 1) * sizeof(double), pinned: true);
        var bytes =
            code.Lanes.Element == typeof(double)
                ? MemoryMarshal.AsBytes<double>([.. code.Constants])
                : MemoryMarshal.AsBytes<float>([.. code.Constants.Select(value => (float)value)]);
        bytes.CopyTo(table);

        // The delegate is closed over the table of constants, which keeps it alive.
        Type[] parameters = [typeof(object), typeof(int), typeof(nint), typeof(nint), typeof(nint), typeof(nint)];
        var method = new DynamicMethod(name, null, parameters, typeof(CodeletEmitter).Module) { InitLocals = false };
        var emitter = new CodeletEmitter(method.GetILGenerator(), code.Lanes);
        var plan = new RegisterPlan(code.Instructions, code.Lanes.VectorBytes);
        emitter.Prologue(Marshal.UnsafeAddrOfPinnedArrayElement(table, 0), plan.SpillBytes);
        emitter.Loop(plan, code.Advances);
        return method.CreateDelegate<Codelet>(table);
    }

    private void Prologue(nint table, int spillBytes)
    {
        il.Emit(OpCodes.Ldc_I8, (long)table);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Stloc, constants);
        if (spillBytes > 0)
        {
            PushInteger(spillBytes + CacheLine);
            il.Emit(OpCodes.Localloc);
            PushInteger(CacheLine - 1);
            il.Emit(OpCodes.Add);
            PushInteger(-CacheLine);
            il.Emit(OpCodes.And);
            il.Emit(OpCodes.Stloc, spills);
        }
    }

    private void Loop(RegisterPlan plan, List<(Address Address, int Bytes)> advances)
    {
        var top = il.DefineLabel();
        il.MarkLabel(top);
        foreach (var (instruction, value) in plan.Steps)
        {
            Write(instruction);
            if (value is not null)
            {
                il.Emit(OpCodes.Stloc, registers[value] = il.DeclareLocal(lanes.Vector));
            }
        }

        foreach (var advance in advances)
        {
            PushAddress(advance);
            il.Emit(OpCodes.Starg_S, (byte)advance.Address);
        }

        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldc_I4_1);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Starg_S, (byte)1);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Brtrue, top);
        il.Emit(OpCodes.Ret);
    }

    private void Write(Instruction instruction)
    {
        switch (instruction)
        {
            case Instruction.Load load:
                PushAddress(load.Place);
                il.Emit(OpCodes.Ldobj, lanes.Vector);
                break;
            case Instruction.Broadcast broadcast:
                PushAddress(broadcast.Place);
                il.Emit(OpCodes.Ldobj, lanes.Element);
                if (lanes.Count > 1)
                {
                    il.Emit(OpCodes.Call, lanes.Create);
                }

                break;
            case Instruction.Store store:
                PushAddress(store.Place);
                PushOperands(store);
                il.Emit(OpCodes.Stobj, lanes.Vector);
                break;
            case Instruction.Prefetch prefetch when Sse.IsSupported:
                PushAddress(prefetch.Place);
                il.Emit(OpCodes.Call, typeof(Sse).GetMethod(nameof(Sse.Prefetch1))!);
                break;
            case Instruction.Scalar scalar:
                PushOperands(scalar);
                il.Emit(scalar.Code);
                break;
            case Instruction.Intrinsic intrinsic:
                PushOperands(intrinsic);
                if (intrinsic.Immediate is { } immediate)
                {
                    il.Emit(OpCodes.Ldc_I4, immediate);
                }

                il.Emit(OpCodes.Call, intrinsic.Method);
                break;
        }
    }

    private void PushOperands(Instruction instruction)
    {
        foreach (var operand in instruction.Operands)
        {
            il.Emit(OpCodes.Ldloc, registers[operand]);
        }
    }

    private void PushAddress((Address Address, int Bytes) place)
    {
        if (place.Address < Address.Constants)
        {
            il.Emit(OpCodes.Ldarg_S, (byte)place.Address);
        }
        else
        {
            il.Emit(OpCodes.Ldloc, place.Address == Address.Constants ? constants : spills);
        }

        PushInteger(place.Bytes);
        il.Emit(OpCodes.Add);
    }

    private void PushInteger(int value)
    {
        il.Emit(OpCodes.Ldc_I4, value);
        il.Emit(OpCodes.Conv_I);
    }
}
