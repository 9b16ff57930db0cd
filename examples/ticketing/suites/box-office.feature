Feature: Box office
  What a visitor can see without an account, and what needs one.

  Rule: Anyone can look at the programme

    Scenario Outline: The programme is in <language>
      When I send a "GET" request to "/events?city=Split&locale=<locale>"
      Then the response status code should be 200
      And the JSON node "hydra:member" should have 2 elements
      And the JSON nodes should be equal to:
        | hydra:member[0].title | <title>    |
        | hydra:member[1].title | Hill climb |

      Examples:
        | language | locale | title                   |
        | German   | de     | Gran Fondo an der Küste |
        | Hebrew   | he     | גראן פונדו לאורך החוף   |

  Rule: Tickets and accounts are private

    Scenario: A visitor is asked to log in
      When I request "GET /tickets"
      Then the response status code should be 401
      And the header "Content-Type" should contain "application/problem+json"
      And only the following properties should exist:
        | @type | status | title | detail |

    Scenario: A rider sees their own account, and no other
      Given I am authenticated as "rider"
      When I request "GET /users/{{fixtures.rider.id}}"
      Then the response status code should be 200
      And the JSON should match pattern:
        """
        {
          "@context": "/contexts/User",
          "@id": "/users/{{fixtures.rider.id}}",
          "@type": "User",
          "email": "{{fixtures.rider.email}}",
          "name": @string@,
          "roles": ["ROLE_USER"]
        }
        """
      When I request "GET /users/{{fixtures.admin.id}}"
      Then the response status code should be 403
