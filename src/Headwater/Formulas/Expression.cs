namespace Headwater.Formulas;

/// <summary>What the value of an expression varies with.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    Position = 1,
    Variable = 2,
}

/// <summary>A node of a parsed formula.</summary>
internal abstract class Expression(Dependence dependence, int depth)
{
    public Dependence Dependence { get; } = dependence;

    public int Depth { get; } = depth;

    public abstract double At(in Point position, double variable);
}

internal sealed class Number(double value) : Expression(Dependence.None, 0)
{
    public override double At(in Point position, double variable) => value;
}

internal sealed class Coordinate(int axis) : Expression(Dependence.Position, 0)
{
    public override double At(in Point position, double variable) => position[axis];
}

/// <summary>The formula's u or t.</summary>
internal sealed class Variable() : Expression(Dependence.Variable, 0)
{
    public override double At(in Point position, double variable) => variable;
}

internal delegate double Operation(ReadOnlySpan<double> arguments);

/// <summary>An operator, a function or a table, applied to its arguments.</summary>
internal sealed class Call(Operation operation, Expression[] arguments, char symbol = '\0')
    : Expression(arguments.Aggregate(Dependence.None, (all, e) => all | e.Dependence), 1 + arguments.Max(e => e.Depth))
{
    public const int MostArguments = 8;

    public Operation Operation { get; } = operation;

    public Expression[] Arguments { get; } = arguments;

    /// <summary>One of + - * / where the call is that operator, which has a vector form.</summary>
    public char Symbol { get; } = symbol;

    public override double At(in Point position, double variable)
    {
        Span<double> values = [0, 0, 0, 0, 0, 0, 0, 0];
        for (var i = 0; i < Arguments.Length; i++)
        {
            values[i] = Arguments[i].At(position, variable);
        }

        return Operation(values[..Arguments.Length]);
    }
}
