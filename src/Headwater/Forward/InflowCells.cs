using Headwater.Model;

namespace Headwater.Forward;

/// <summary>
/// The values of the cells upstream of the inflow. Each holds what g will be, where and when its own characteristic
/// enters the domain, so that high-order faces next to the boundary see a smooth continuation. Not thread-safe.
/// </summary>
internal sealed class InflowCells
{
    /// <summary>A stencil reaches three cells, and an oblique path to the boundary is longer than that.</summary>
    private const double Reach = 8;

    private readonly Term term;
    private readonly Term.Sampler sampler;
    private readonly Term.Sampler? speed;
    private readonly Point[] entries;
    private readonly double[] delays;
    private readonly double[] times;
    private readonly double[] values;
    private readonly double horizon;

    public InflowCells(Lattice lattice, Term inflow, double horizon)
    {
        (term, this.horizon) = (inflow, horizon);
        var found = Enumerable.Range(0, lattice.Roles.Length)
            .Where(cell => lattice.Roles[cell] != Role.Live && IsRead(lattice, cell))
            .Select(cell => (Cell: cell, Entry: Entry(lattice, cell)))
            .ToArray();
        Cells = [.. found.Select(item => item.Cell)];
        entries = [.. found.Select(item => item.Entry.User)];
        delays = [.. found.Select(item => item.Entry.Delay)];
        (times, values, sampler) = (new double[Cells.Length], new double[Cells.Length], inflow.On(entries));
        speed = inflow.Varies ? lattice.Mesh.Problem.Speed?.On(entries) : null;

        // Edge cells beside an outflow or a wall matter little, and g need not be defined there.
        Required = [.. Cells.Select(cell => lattice.Roles[cell] == Role.Held)];
    }

    public int[] Cells { get; }

    public bool Varies => term.Varies;

    private bool[] Required { get; }

    /// <summary>The value of each of <see cref="Cells"/> at a time.</summary>
    public ReadOnlySpan<double> At(double time)
    {
        if (speed is not null)
        {
            sampler.Evaluate(Math.Min(time, horizon), values);
            speed.Evaluate(values, values);
        }

        for (var i = 0; i < times.Length; i++)
        {
            times[i] = Math.Min(time + (speed is null ? delays[i] : values[i] > 0 ? delays[i] / values[i] : 0), horizon);
        }

        sampler.Evaluate(times, values);
        for (var i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                values[i] = Required[i] ? throw term.Undefined(entries[i], times[i]) : 0;
            }
        }

        return values;
    }

    private static bool IsRead(Lattice lattice, int cell)
    {
        for (var k = -3; k <= 3; k++)
        {
            foreach (var stride in lattice.Shape.Strides)
            {
                if ((uint)(cell + k * stride) < lattice.Roles.Length && lattice.Roles[cell + k * stride] == Role.Live)
                {
                    return true;
                }
            }
        }

        return lattice.Cells[lattice.Source[cell]] == cell;
    }

    /// <summary>Where a cell's path enters the domain, and how long it takes to get there at speed 1.</summary>
    private static (Point User, double Delay) Entry(Lattice lattice, int cell)
    {
        var (mesh, start, flow) = (lattice.Mesh, lattice.Position(cell), lattice.Flow(cell));
        var (problem, nearest) = (mesh.Problem, mesh.Points[lattice.Source[cell]]);
        var cellsPerTime = Enumerable.Range(0, mesh.Grid.Dimension).Max(a => Math.Abs(flow[a]) / mesh.Grid.Spacing(a));
        if (lattice.Roles[cell] == Role.Edge || lattice.Cells[lattice.Source[cell]] == cell || cellsPerTime == 0)
        {
            return (nearest, 0);
        }

        for (var inside = 0.5 / cellsPerTime; inside <= Reach / cellsPerTime; inside += 0.5 / cellsPerTime)
        {
            if (problem.Contains(start.Plus(flow, inside)))
            {
                for (var gap = 0.25 / cellsPerTime; gap * cellsPerTime > 1e-8; gap /= 2)
                {
                    inside -= problem.Contains(start.Plus(flow, inside - gap)) ? gap : 0;
                }

                var entry = start.Plus(flow, inside);
                return (problem.ToUser(new Point(Math.Clamp(entry.X, -1, 1), Math.Clamp(entry.Y, -1, 1), Math.Clamp(entry.Z, -1, 1))), inside);
            }
        }

        return (nearest, 0);
    }
}
