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
/// The integral of ρ(|Dᵖu|² + κ²ᵖu²), with ρ(s) growing like s below a knee and like √s above it.
/// For edges, p = 1 and the knee is low: total variation. For smooth states p is higher, and the knee lets a compact
/// feature be sharp while flat parts stay flat. The term in κ draws whatever no sensor sees to the background.
/// </summary>
internal sealed class Penalty : IPenalty
{
    private readonly Roughness roughness;
    private readonly Mesh mesh;
    private readonly double volume;
    private readonly double[] squares;
    private readonly double[][] termWeights;

    public Penalty(Mesh mesh, Shape shape)
    {
        (this.mesh, Shape) = (mesh, shape);
        Order = shape == Shape.Edges ? 1 : (int)Knobs.Get("p", 3);

        // Directions count alike where the results' cells are square, and the box has volume 1.
        var results = mesh.Problem.Grid.Nodes;
        var cells = Math.Pow(results.Aggregate(1.0, (all, n) => all * (n - 1)), 1.0 / results.Length);
        double[] spacing = [.. results.Select((n, a) => (n - 1) / (cells * (mesh.Grid.Nodes[a] - 1)))];
        (volume, CellSize) = (spacing.Aggregate((a, b) => a * b), spacing.Average());
        roughness = new Roughness(mesh, Order, spacing);
        (squares, Stiffness, Pull, termWeights) = (new double[mesh.Grid.Count], new double[mesh.Grid.Count], new double[mesh.Grid.Count], roughness.NewWeights());
    }

    public Shape Shape { get; }

    /// <summary>p.</summary>
    public int Order { get; }

    public double CellSize { get; }

    /// <summary>The size of Dᵖu at which ρ bends.</summary>
    public double Knee { get; set; } = 1;

    /// <summary>κ: one over the distance in which an unseen part relaxes.</summary>
    public double Relaxation { get; set; } = 1;

    /// <summary>The curvature's weight on Dᵖu at each node.</summary>
    public double[] Stiffness { get; }

    /// <summary>The curvature's weight on u itself at each node.</summary>
    public double[] Pull { get; }

    /// <inheritdoc cref="Roughness.Diagonal"/>
    public double Diagonal => roughness.Diagonal;

    public double Evaluate(double[] state, double[] gradient)
    {
        roughness.Squares(state, squares);
        var (pull, perKnee, sum) = (Math.Pow(Relaxation, 2 * Order), 1 / (Knee * Knee), 0.0);
        var q = Shape == Shape.Edges ? Knobs.Get("qe", 1) : Knobs.Get("qs", 1);
        foreach (var node in mesh.Inside)
        {
            var x = 1 + (squares[node] + pull * state[node] * state[node]) * perKnee;
            var root = q == 1 ? Math.Sqrt(x) : Math.Pow(x, q / 2);
            sum += (root - 1) / q;
            Stiffness[node] = volume * root / (x * Knee);
            Pull[node] = pull * Stiffness[node];
        }

        roughness.SetWeights(Stiffness, termWeights);
        Curvature(state, gradient);
        return volume * Knee * sum;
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

    /// <summary>Sets the knee and κ from a state's own size and scale, or from its size alone where it has no shape yet.</summary>
    public void AdaptTo(double[]? state, double size)
    {
        var wavenumber = 1 / (3 * CellSize);
        if (state is not null && Vectors.Dot(state, state) is > 0 and var energy)
        {
            roughness.Squares(state, squares);
            wavenumber = Math.Max(2 * Math.PI, Math.Pow(squares.Sum() / energy, 0.5 / Order));
        }

        (Knee, Relaxation) = Shape == Shape.Edges
            ? (Knobs.Get("ke", 0.003) * size / CellSize, Knobs.Get("re", 3))
            : (Knobs.Get("ks", 0.01) * size * Math.Pow(wavenumber, Order), Knobs.Get("rs", 0.8) * wavenumber);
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
