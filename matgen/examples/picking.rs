//! Finds the sphere under the mouse, by taking the pixel back through the inverse view-projection.

use matgen::{Mat4, kernel};

const SCREEN: [f32; 2] = [1920.0, 1080.0];

struct Sphere {
    name: &'static str,
    centre: [f32; 3],
    radius: f32,
}

/// How far along the line from `near` to `far` it passes `point`, and the square of the gap there.
#[kernel]
fn closest_approach(near: [f32; 3], far: [f32; 3], point: [f32; 3]) -> (f32, f32) {
    let direction = far - near;
    let along = dot(point - near, direction) / dot(direction, direction);
    let gap = near + along * direction - point;
    (along, dot(gap, gap))
}

fn pick<'a>(spheres: &'a [Sphere], to_world: &Mat4, [column, row]: [f32; 2]) -> Option<&'a Sphere> {
    let [x, y] = [2.0 * column / SCREEN[0] - 1.0, 1.0 - 2.0 * row / SCREEN[1]];
    let [near, far] = [0.0, 0.99].map(|depth| to_world.project_point([x, y, depth]));
    let hit = |sphere: &'a Sphere| {
        let (along, squared_gap) = closest_approach(near, far, sphere.centre);
        (along > 0.0 && squared_gap <= sphere.radius.powi(2)).then_some((along, sphere))
    };
    spheres.iter().filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, sphere)| sphere)
}

fn main() {
    let view = Mat4::look_at([52.0, 39.0, 76.0], [0.0; 3], [0.0, 1.0, 0.0]);
    let to_screen = Mat4::perspective(1.0, SCREEN[0] / SCREEN[1], 0.1, 1000.0) * view;
    // A view-projection is badly conditioned in f32, so it deserves the checked inverse.
    let to_world = to_screen.try_inverse().expect("the camera is not degenerate");

    let spheres = [
        Sphere { name: "red", centre: [0.0, 0.0, 0.0], radius: 2.0 },
        Sphere { name: "green", centre: [25.0, 5.0, -10.0], radius: 1.0 },
        Sphere { name: "blue", centre: [-15.0, -8.0, 20.0], radius: 0.5 },
    ];
    for sphere in &spheres {
        let [x, y, _] = to_screen.try_project_point(sphere.centre).expect("no sphere is beside the camera");
        let pixel = [((x + 1.0) / 2.0 * SCREEN[0]).round(), ((1.0 - y) / 2.0 * SCREEN[1]).round()];
        let picked = pick(&spheres, &to_world, pixel).map(|sphere| sphere.name);
        println!("a click at {pixel:?} picks {picked:?}");
        assert_eq!(picked, Some(sphere.name));
    }
    assert!(pick(&spheres, &to_world, [5.0, 5.0]).is_none());
    println!("a click in the corner picks nothing");
}
