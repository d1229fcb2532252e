using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace CField.Engine.Python;

/// <summary>
/// Writes, in memory, the class and the options record that a C# author would have written for a Python function.
/// Checking, help, the schema and keys then treat it like any other plugin.
/// </summary>
internal static class PluginEmitter
{
    // The engine's project file lets an assembly of this name see its internal types.
    private const string AssemblyName = "CField.PythonPlugins";
    private const MethodAttributes Accessor = MethodAttributes.Public | MethodAttributes.SpecialName;

    public static Type Emit(PythonFunction function)
    {
        var name = new AssemblyName(AssemblyName) { Version = AssemblyLoader.Contracts.Version };
        var module = AssemblyBuilder
            .DefineDynamicAssembly(name, AssemblyBuilderAccess.Run)
            .DefineDynamicModule(AssemblyName);
        var options = function.Options.Count == 0 ? null : EmitOptions(module, function.Options);

        var plugin = module.DefineType(function.Name, TypeAttributes.Sealed, BaseClass(function.Kind));
        plugin.SetCustomAttribute(
            Attribute<PluginAttribute>(
                [function.Name, function.Description],
                (nameof(PluginAttribute.UsesSeed), function.Extras.Contains("rng"))
            )
        );
        var held = plugin.DefineField("Held", typeof(PythonFunction), FieldAttributes.Public | FieldAttributes.Static);
        EmitConstructor(plugin, held, options);

        var type = plugin.CreateType();
        type.GetField(held.Name)!.SetValue(null, function);
        return type;
    }

    private static Type BaseClass(string kind) =>
        kind switch
        {
            "observable" => typeof(PythonObservable),
            "source" => typeof(PythonSource),
            "fitter" => typeof(PythonFitter),
            "step" => typeof(PythonStep),
            "potential" => typeof(PythonPotential),
            "term" => typeof(PythonTerm),
            "action" => typeof(PythonAction),
            "fringe_fitter" => typeof(PythonFringeFitter),
            "dislocation_detector" => typeof(PythonDislocationDetector),
            _ => throw new InputException($"there is no kind of Python plugin '{kind}'."),
        };

    // Plugin(ITaskContext context, Options options) : base(Held, options, context)
    private static void EmitConstructor(TypeBuilder plugin, FieldBuilder held, Type? options)
    {
        Type[] parameters = options is null ? [typeof(ITaskContext)] : [typeof(ITaskContext), options];
        var code = plugin
            .DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, parameters)
            .GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldsfld, held);
        code.Emit(options is null ? OpCodes.Ldnull : OpCodes.Ldarg_2);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Call, plugin.BaseType!.GetConstructors().Single());
        code.Emit(OpCodes.Ret);
    }

    private static Type EmitOptions(ModuleBuilder module, List<JsonNode> options)
    {
        var record = module.DefineType("Declared.Options", TypeAttributes.Public | TypeAttributes.Sealed);
        foreach (var option in options)
        {
            var name = (string)option["name"]!;
            var type = TypeOf(module, option);
            var isOptional = (bool)option["optional"]!;
            var property = EmitProperty(
                record,
                name,
                isOptional && type.IsValueType ? typeof(Nullable<>).MakeGenericType(type) : type
            );
            property.SetCustomAttribute(Declaration(option));
            property.SetCustomAttribute(Attribute<JsonPropertyNameAttribute>([name]));
            if (isOptional && !type.IsValueType)
            {
                // This is how the compiler writes the question mark of "string?".
                property.SetCustomAttribute(Attribute<NullableAttribute>([(byte)2]));
            }

            if ((bool)option["required"]!)
            {
                property.SetCustomAttribute(Attribute<RequiredMemberAttribute>([]));
            }
        }

        return record.CreateType();
    }

    private static Type TypeOf(ModuleBuilder module, JsonNode option)
    {
        var item = (string)option["type"]! switch
        {
            "bool" => typeof(bool),
            "int" => typeof(int),
            "float" => typeof(double),
            "path" => typeof(InputFiles),
            "choice" => EmitChoices(module, option),
            _ => typeof(string),
        };
        return (bool)option["many"]! && item != typeof(InputFiles) ? item.MakeArrayType() : item;
    }

    private static Type EmitChoices(ModuleBuilder module, JsonNode option)
    {
        var choices = module.DefineEnum($"Declared.Choices_{option["name"]}", TypeAttributes.Public, typeof(int));
        foreach (var (index, choice) in option["choices"]!.AsArray().Index())
        {
            _ = choices.DefineLiteral((string)choice!, index);
        }

        return choices.CreateType();
    }

    private static CustomAttributeBuilder Declaration(JsonNode option) =>
        Attribute<OptionAttribute>(
            [(string)option["description"]!],
            (nameof(OptionAttribute.Unit), (string?)option["unit"]),
            (nameof(OptionAttribute.Default), (string?)option["default"]),
            (nameof(OptionAttribute.Min), (double?)option["min"]),
            (nameof(OptionAttribute.Max), (double?)option["max"]),
            (nameof(OptionAttribute.Positive), (bool)option["positive"]!),
            (nameof(OptionAttribute.Count), (int)option["count"]!)
        );

    // public T Name { get; set; }
    private static PropertyBuilder EmitProperty(TypeBuilder record, string name, Type type)
    {
        var store = record.DefineField("_" + name, type, FieldAttributes.Private);
        var getter = record.DefineMethod("get_" + name, Accessor, type, []);
        var code = getter.GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldfld, store);
        code.Emit(OpCodes.Ret);

        var setter = record.DefineMethod("set_" + name, Accessor, null, [type]);
        code = setter.GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Stfld, store);
        code.Emit(OpCodes.Ret);

        var property = record.DefineProperty(name, PropertyAttributes.None, type, null);
        property.SetGetMethod(getter);
        property.SetSetMethod(setter);
        return property;
    }

    // [T(arguments, Name = Value, …)], without the names whose value is null
    private static CustomAttributeBuilder Attribute<T>(object[] arguments, params (string Name, object? Value)[] named)
    {
        var given = Array.FindAll(named, pair => pair.Value is not null);
        return new(
            typeof(T).GetConstructor(Array.ConvertAll(arguments, argument => argument.GetType()))!,
            arguments,
            Array.ConvertAll(given, pair => typeof(T).GetProperty(pair.Name)!),
            Array.ConvertAll(given, pair => pair.Value)
        );
    }
}
