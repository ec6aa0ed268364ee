using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>A term of the objective beside the misfit, with a positive curvature that stands in for its Hessian.</summary>
internal interface IPenalty
{
    /// <summary>The value and the gradient. It also fixes the curvature at this state.</summary>
    double Evaluate(double[] state, double[] gradient);

    void Curvature(double[] direction, double[] result);
}

/// <summary>
/// The integral of ρ(|Dᵖu|² + κ²ᵖu²), with u taken from the background and ρ(s) growing like s below a low knee and like √s above it.
/// For edges p = 1, which is total variation. For smooth states p = 3, and the root lets a compact feature be steep
/// without ripples in the flat parts. The term in κ draws whatever no sensor sees to the background.
/// </summary>
internal sealed class Penalty : IPenalty
{
    private readonly Roughness roughness;
    private readonly Mesh mesh;
    private readonly double volume;
    private readonly double cellSize;
    private readonly double[] unseen;
    private readonly double[] relaxation;
    private readonly double[] squares;
    private readonly double[][] termWeights;
    private readonly double[] background;
    private readonly double[] excess;
    private double knee;

    public Penalty(Level level, Shape shape)
    {
        (mesh, Shape, Order) = (level.Mesh, shape, shape == Shape.Edges ? 1 : 3);
        (volume, cellSize, unseen) = (level.Spacing.Aggregate((a, b) => a * b), level.Spacing.Average(), level.Unseen);
        roughness = new Roughness(mesh, Order, level.Spacing);
        var count = mesh.Grid.Count;
        (squares, relaxation, Stiffness, Pull, termWeights) = (new double[count], new double[count], new double[count], new double[count], roughness.NewWeights());
        (background, excess) = (Array.ConvertAll(level.Movable, inside => inside * level.Background), new double[count]);
        Adapt(1, 1 / (3 * cellSize));
    }

    public Shape Shape { get; }

    /// <summary>p.</summary>
    public int Order { get; }

    /// <summary>The curvature's weight on Dᵖu at each node.</summary>
    public double[] Stiffness { get; }

    /// <summary>The curvature's weight on u itself at each node.</summary>
    public double[] Pull { get; }

    /// <inheritdoc cref="Roughness.Diagonal"/>
    public double Diagonal => roughness.Diagonal;

    public double Evaluate(double[] state, double[] gradient)
    {
        Vectors.Combine(state, -1, background, excess);
        roughness.Squares(excess, squares);
        var (perKnee, sum, stiffness, pull) = (1 / (knee * knee), 0.0, Stiffness, Pull);
        foreach (var node in mesh.Inside)
        {
            var root = Math.Sqrt(1 + (squares[node] + relaxation[node] * excess[node] * excess[node]) * perKnee);
            sum += root - 1;
            stiffness[node] = volume / (root * knee);
            pull[node] = relaxation[node] * stiffness[node];
        }

        roughness.SetWeights(Stiffness, termWeights);
        Curvature(excess, gradient);
        return volume * knee * sum;
    }

    public void Curvature(double[] direction, double[] result)
    {
        roughness.Normal(direction, termWeights, result);
        Vectors.Multiply(Pull, direction, squares);
        Vectors.AddScaled(result, 1, squares);
    }

    /// <summary>A random vector whose covariance is the curvature.</summary>
    public double[] Draw(Random random)
    {
        var draw = new double[squares.Length];
        roughness.Draw(termWeights, random, draw);
        foreach (var node in mesh.Inside)
        {
            draw[node] += (2 * random.Next(2) - 1) * Math.Sqrt(Pull[node]);
        }

        return draw;
    }

    /// <summary>The hold on a state, u·Lu. It also fixes the curvature there.</summary>
    public double Hold(double[] state)
    {
        var gradient = new double[state.Length];
        Evaluate(state, gradient);
        return Vectors.Dot(excess, gradient);
    }

    /// <summary>A first weight: one that smooths over a few cells where the data hold a node this strongly.</summary>
    public double WeightAgainst(double sensitivity) =>
        sensitivity * Math.Pow(cellSize, 2 * Order) * knee / volume * (Shape == Shape.Edges ? 0.3 : 3);

    /// <summary>Sets the knee and κ from a state's own size and scale.</summary>
    public void AdaptTo(double[] state)
    {
        Vectors.Combine(state, -1, background, excess);
        if (Vectors.Dot(excess, excess) is > 0 and var energy)
        {
            roughness.Squares(excess, squares);
            Adapt(Math.Max(Vectors.LargestMagnitude(excess), 1e-3), Math.Max(2 * Math.PI, Math.Pow(squares.Sum() / energy, 0.5 / Order)));
        }
    }

    private void Adapt(double size, double wavenumber)
    {
        (knee, var kappa) = Shape == Shape.Edges ? (0.003 * size / cellSize, 3) : (0.01 * size * Math.Pow(wavenumber, Order), 0.8 * wavenumber);
        foreach (var node in mesh.Inside)
        {
            // The gap between two sensors' paths is bridged. A tenth of the box from anything seen, little is left.
            var local = Math.Min(kappa + 2000 * unseen[node] * unseen[node], Math.Max(kappa, 2 / cellSize));
            relaxation[node] = Order == 1 ? local * local : Math.Pow(local, 2 * Order);
        }
    }
}

/// <summary>A penalty's curvature at one state, as a quadratic about it with a given slope there.</summary>
internal sealed class QuadraticPenalty(Penalty frozen, double[] centre, double[]? slope) : IPenalty
{
    private readonly double[] step = new double[centre.Length];

    public double Evaluate(double[] state, double[] gradient)
    {
        Vectors.Combine(state, -1, centre, step);
        frozen.Curvature(step, gradient);
        var value = Vectors.Dot(step, gradient) / 2;
        if (slope is not null)
        {
            Vectors.AddScaled(gradient, 1, slope);
            value += Vectors.Dot(step, slope);
        }

        return value;
    }

    public void Curvature(double[] direction, double[] result) => frozen.Curvature(direction, result);
}
